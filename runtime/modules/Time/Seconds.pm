package Time::Seconds;
use strict;
use Exporter 'import';
use overload
    '0+'     => 'seconds',
    '""'     => 'seconds',
    '<=>'    => 'compare',
    '+'      => 'add',
    '-'      => 'subtract',
    '+='     => 'add_to',
    '-='     => 'subtract_from',
    '='      => 'copy',
    fallback => 1;

our $VERSION = '1.36';
our @EXPORT  = qw(
    LEAP_YEAR NON_LEAP_YEAR ONE_DAY ONE_FINANCIAL_MONTH ONE_HOUR ONE_MINUTE ONE_MONTH ONE_REAL_MONTH ONE_REAL_YEAR ONE_WEEK ONE_YEAR
);
our @EXPORT_OK = qw(cs_sec cs_mon);

sub cs_sec ()              { 0 }
sub cs_mon ()              { 1 }
sub ONE_MINUTE ()          { 60 }
sub ONE_HOUR ()            { 3_600 }
sub ONE_DAY ()             { 86_400 }
sub ONE_WEEK ()            { 604_800 }
sub ONE_FINANCIAL_MONTH () { 2_592_000 }
sub ONE_MONTH ()           { 2_629_744 }
sub ONE_REAL_MONTH ()      { 2_629_744 }
sub ONE_YEAR ()            { 31_556_930 }
sub ONE_REAL_YEAR ()       { 31_556_930 }
sub NON_LEAP_YEAR ()       { 31_536_000 }
sub LEAP_YEAR ()           { 31_622_400 }

sub new {
    my ($class, $seconds) = @_;
    return bless \($seconds //= 0), ref $class || $class;
}

sub _operands {
    my ($self, $other, $is_swapped) = @_;
    die "Can't use non Seconds object in operator overload" if ref $other && !UNIVERSAL::isa($other, __PACKAGE__);
    my @numbers = ($$self, ref $other ? $$other : $other);
    return $is_swapped ? reverse @numbers : @numbers;
}

sub compare  { my ($left, $right) = &_operands; $left <=> $right }
sub add      { my ($left, $right) = &_operands; __PACKAGE__->new($left + $right) }
sub subtract { my ($left, $right) = &_operands; __PACKAGE__->new($left - $right) }
sub add_to        { ${ $_[0] } += (&_operands)[1]; $_[0] }
sub subtract_from { ${ $_[0] } -= (&_operands)[1]; $_[0] }
sub copy     { __PACKAGE__->new(${ $_[0] }) }

sub seconds          { ${ $_[0] } }
sub minutes          { ${ $_[0] } / ONE_MINUTE }
sub hours            { $_[0]->minutes / 60 }
sub days             { $_[0]->hours / 24 }
sub weeks            { $_[0]->days / 7 }
sub months           { $_[0]->days / 30.4368541 }
sub financial_months { $_[0]->days / 30 }
sub years            { $_[0]->days / 365.24225 }

sub pretty {
    my ($self) = @_;
    my ($rest, @parts) = abs $$self;
    for my $unit ([ day => ONE_DAY ], [ hour => ONE_HOUR ], [ minute => ONE_MINUTE ], [ second => 1 ]) {
        my ($name, $size) = @$unit;
        my $count = int($rest / $size);
        push @parts, "$count $name" . ($count == 1 ? '' : 's') if $count || @parts || $size == 1;
        $rest -= $count * $size;
    }
    return ($$self < 0 ? 'minus ' : '') . join ', ', @parts;
}

1;
