package Time::Piece;
use strict;
use Carp ();
use Time::Seconds;
use overload
    '""'     => \&cdate,
    'cmp'    => \&str_compare,
    '-'      => \&subtract,
    '+'      => \&add,
    '<=>'    => \&compare,
    fallback => undef;

our $VERSION = '1.36';
our @EXPORT  = qw(localtime gmtime);
our %EXPORT_TAGS = (':override' => 'internal');

# An object is the list that localtime gives, and then two more fields. Subclasses know them by these names.
use constant {
    c_sec  => 0, c_min  => 1, c_hour  => 2, c_mday  => 3, c_mon     => 4, c_year => 5,
    c_wday => 6, c_yday => 7, c_isdst => 8, c_epoch => 9, c_islocal => 10,
};

my ($date_separator, $time_separator) = ('-', ':');
my @full_months = qw(January February March April May June July August September October November December);
my @full_days   = qw(Sunday Monday Tuesday Wednesday Thursday Friday Saturday);
my @months      = map { substr $_, 0, 3 } @full_months;
my @days        = map { substr $_, 0, 3 } @full_days;

sub import {
    my ($class, @requests) = @_;
    my @names = grep { $_ ne ':override' } @requests;
    return $class->export('CORE::GLOBAL', @EXPORT) if @names < @requests;
    return $class->export(scalar caller, @EXPORT, @names);
}

sub export {
    my ($class, $target, @names) = @_;
    no strict 'refs';
    no warnings 'redefine';
    for my $name (@names) {
        Carp::croak(qq{"$name" is not exported by the $class module\nCan't continue after import errors})
            if !grep { $_ eq $name } @EXPORT;
        *{"${target}::$name"} = sub { $class->$name(@_) };
    }
}

sub _is_piece { builtin::blessed($_[0]) && $_[0]->isa(__PACKAGE__) }

sub _mktime {
    my ($class, $epoch, $is_local) = @_;
    if (_is_piece($epoch)) { ($epoch, $is_local) = ($epoch->epoch, $epoch->[c_islocal]) }
    elsif (ref $epoch eq 'ARRAY') { $epoch = $epoch->[c_epoch] // _to_epoch($is_local, @$epoch[ 0 .. 5 ]) }
    else { $epoch = ref $epoch ? "$epoch" : $epoch // time }
    my @fields = $is_local ? CORE::localtime $epoch : CORE::gmtime $epoch;
    return wantarray ? @fields : bless [ @fields, $epoch, $is_local ], ref $class || $class;
}

sub _with_class { length $_[0] && (!ref $_[0] || builtin::blessed($_[0])) && UNIVERSAL::isa($_[0], __PACKAGE__) ? @_ : (__PACKAGE__, @_) }

sub localtime { my ($class, $epoch) = &_with_class; $class->_mktime($epoch, 1) }
sub gmtime    { my ($class, $epoch) = &_with_class; $class->_mktime($epoch, 0) }

sub new {
    my ($class, $time) = @_;
    my $model = _is_piece($time) ? $time : !defined $time && ref $class ? $class : undef;
    return scalar $class->_mktime($model // $time, $model ? $model->[c_islocal] : 1);
}

sub _from_fields {
    my ($self, @fields) = @_;
    my $is_local = ref $self && $self->[c_islocal];
    return scalar $self->_mktime(_to_epoch($is_local, @fields), $is_local ? 1 : 0);
}

sub parse {
    my ($class, @fields) = @_;
    warnings::warnif(deprecated => 'parse() is deprecated, use strptime() instead.') if $INC{'warnings.pm'};
    @fields = reverse(($fields[0] // Carp::croak('parse() needs a time')) =~ /(\d+)/g) if @fields < 2;
    return $class->new(_to_epoch(1, @fields[ 0 .. 4 ], $fields[5] >= 1900 ? $fields[5] - 1900 : $fields[5]));
}

# As in perl's version, the clock has 24 hours until something has set up the locale.
my $has_locale;

sub _expand {
    my ($format) = @_;
    return $format if $format !~ /%[cxXr]/;
    my ($date, $clock) = ('%a %d %b %Y', $has_locale ? '%I:%M:%S %p' : '%H:%M:%S');
    my %expansions = (c => "$date $clock", x => $date, X => $clock, r => $clock, '%' => '%%');
    return $format =~ s/%([cxXr%])/$expansions{$1}/gr;
}

sub strptime {
    my ($class, $text, $format) = @_;
    $has_locale = 1;
    my $self = $class->_from_fields(CORE::gmtime _parse($text, _expand($format || '%a, %d %b %Y %H:%M:%S %Z')));
    $self->[c_isdst] = -1 if !$self->[c_islocal];
    return $self;
}

sub strftime { _format(_expand($_[1] // '%a, %d %b %Y %H:%M:%S %Z'), $_[0]->epoch, $_[0][c_islocal]) }

sub sec   { $_[0][0] }
sub min   { $_[0][1] }
sub hour  { $_[0][2] }
sub mday  { $_[0][3] }
sub _mon  { $_[0][4] }
sub mon   { $_[0][4] + 1 }
sub _year { $_[0][5] }
sub year  { $_[0][5] + 1900 }
sub yy    { sprintf '%02d', $_[0][5] % 100 }
sub _wday { $_[0][6] }
sub wday  { $_[0][6] + 1 }
sub yday  { $_[0][7] }
sub isdst { $_[0][8] }
sub epoch { $_[0][c_epoch] }

sub monname   { my ($self, @names) = @_; (@names ? @names : @months)[ $self->_mon ] }
sub fullmonth { my ($self, @names) = @_; (@names ? @names : @full_months)[ $self->_mon ] }
sub wdayname  { my ($self, @names) = @_; (@names ? @names : @days)[ $self->_wday ] }
sub fullday   { my ($self, @names) = @_; (@names ? @names : @full_days)[ $self->_wday ] }

sub hms { join $_[1] // $time_separator, map { sprintf '%02d', $_ } @{ $_[0] }[ 2, 1, 0 ] }

sub _date {
    my ($self, $separator, @order) = @_;
    return join $separator // $date_separator, ($self->year, sprintf('%02d', $self->mon), sprintf('%02d', $self->mday))[@order];
}

sub ymd { $_[0]->_date($_[1], 0, 1, 2) }
sub mdy { $_[0]->_date($_[1], 1, 2, 0) }
sub dmy { $_[0]->_date($_[1], 2, 1, 0) }

*second           = \&sec;
*minute           = \&min;
*day_of_month     = \&mday;
*day_of_week      = \&_wday;
*day_of_year      = \&yday;
*daylight_savings = \&isdst;
*month            = \&monname;
*day              = \&wdayname;
*time             = \&hms;
*date             = \&ymd;

sub datetime {
    my ($self, %separators) = @_;
    return $self->date($separators{date}) . ($separators{T} // 'T') . $self->time($separators{time});
}

sub cdate      { scalar($_[0][c_islocal] ? CORE::localtime $_[0]->epoch : CORE::gmtime $_[0]->epoch) }
sub tzoffset   { Time::Seconds->new($_[0][c_islocal] ? _to_epoch(0, @{ $_[0] }[ 0 .. 5 ]) - int $_[0]->epoch : 0) }
sub julian_day { 2_440_587.5 + $_[0]->epoch / ONE_DAY }
sub mjd        { $_[0]->julian_day - 2_400_000.5 }
sub week       { 0 + $_[0]->strftime('%V') }

sub _is_leap_year  { $_[0] % 4 == 0 && ($_[0] % 100 != 0 || $_[0] % 400 == 0) ? 1 : 0 }
sub is_leap_year   { _is_leap_year($_[0]->year) }
sub month_last_day { (CORE::gmtime _to_epoch(0, 0, 0, 0, 0, $_[0]->mon, $_[0]->_year))[3] }

sub _setting {
    my ($variable, @values) = @_;
    shift @values if @values && (ref $values[0] || length $values[0] && UNIVERSAL::isa($values[0], __PACKAGE__));
    my @old = ref $variable eq 'ARRAY' ? @$variable : $$variable;
    ref $variable eq 'ARRAY' ? (@$variable = @values) : ($$variable = $values[0]) if @values;
    return ref $variable eq 'ARRAY' ? @old : $old[0];
}

sub date_separator { _setting(\$date_separator, @_) }
sub time_separator { _setting(\$time_separator, @_) }
sub day_list       { _setting(\@days,           @_) }
sub mon_list       { _setting(\@months,         @_) }

sub use_locale {
    require POSIX;
    $has_locale = 1;
    my $locale = POSIX::setlocale(POSIX::LC_TIME());
    Carp::croak("perl2js does not support Time::Piece in the locale $locale") if $locale !~ /\A(?:C|POSIX|en_)/;
    return;
}

sub str_compare {
    my ($self, $other, $is_swapped) = @_;
    return ($is_swapped ? -1 : 1) * ("$self" cmp "$other");
}

sub compare {
    my ($self, $other, $is_swapped) = @_;
    return ($is_swapped ? -1 : 1) * ($self->epoch <=> (_is_piece($other) ? $other->epoch : $other));
}

sub add {
    my ($self, $seconds) = @_;
    Carp::croak("Invalid rhs of addition: $seconds") if _is_piece($seconds) || ref $seconds && !builtin::blessed($seconds);
    return scalar $self->_mktime($self->epoch + "$seconds", $self->[c_islocal]);
}

sub subtract {
    my ($self, $other, $is_swapped) = @_;
    return $other - "$self" if $is_swapped;
    return _is_piece($other) ? Time::Seconds->new($self->epoch - $other->epoch) : $self->add(-"$other" + 0);
}

sub add_months {
    my ($self, $count) = @_;
    Carp::croak('add_months requires a number of months') if !defined $count;
    return $self->_from_fields(@$self[ 0 .. 3 ], $self->_mon + $count, $self->_year);
}

sub add_years { $_[0]->add_months(12 * $_[1]) }

sub truncate {
    my ($self, %options) = @_;
    return $self if !exists $options{to};
    my %cleared = (second => 0, minute => 1, hour => 2, day => 3, month => 4, quarter => 4, year => 5);
    my $count   = $cleared{ $options{to} // '' } // Carp::croak("Invalid value of 'to' parameter: " . ($options{to} // ''));
    my @fields  = ((0, 0, 0, 1, 0)[ 0 .. $count - 1 ], @$self[ $count .. 5 ]);
    $fields[4] -= $fields[4] % 3 if $options{to} eq 'quarter';
    return $self->_from_fields(@fields);
}

1;
