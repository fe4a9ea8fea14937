package IO::Select;
use strict;
no warnings 'ambiguous';
use warnings::register;
use Exporter ();

our $VERSION = '1.55';
our @ISA     = ('Exporter');

# An object holds its handles in an array, by descriptor.
sub new {
    my ($class, @handles) = @_;
    my $self = bless { handles => [], bits => undef }, ref $class || $class;
    $self->add(@handles);
    return $self;
}

sub _fileno {
    my ($self, $handle) = @_;
    $handle = $handle->[0] if ref $handle eq 'ARRAY';
    return !defined $handle ? undef : $handle =~ /\A\d+\z/ ? $handle : fileno $handle;
}

sub add {
    my ($self, @handles) = @_;
    my $added = 0;
    for my $handle (@handles) {
        my $number = $self->_fileno($handle) // next;
        $added++ if !defined $self->{handles}[$number];
        $self->{handles}[$number] = $handle;
        vec($self->{bits}, $number, 1) = 1;
    }
    return $added;
}

sub remove {
    my ($self, @handles) = @_;
    my ($held, $removed) = ($self->{handles}, 0);
    for my $handle (grep { defined } @handles) {
        # A handle that has been closed no longer knows its descriptor.
        my ($number) = $self->_fileno($handle) // grep { defined $held->[$_] && $held->[$_] eq $handle } 0 .. $#$held;
        next if !defined $number || !defined $held->[$number];
        $held->[$number] = undef;
        vec($self->{bits}, $number, 1) = 0;
        $removed++;
    }
    $self->{bits} = undef if !count($self);
    return $removed;
}

sub exists {
    my ($self, $handle) = @_;
    my $number = $self->_fileno($handle);
    return defined $number ? $self->{handles}[$number] : undef;
}

sub handles {
    my ($self, $bits) = @_;
    my $held = $self->{handles};
    return map { $held->[$_] } grep { defined $held->[$_] && (!defined $bits || vec $bits, $_, 1) } 0 .. $#$held;
}

sub count { scalar grep { defined } @{ $_[0]{handles} } }
sub bits  { $_[0]{bits} }

sub _ready {
    my ($self, $which, $timeout) = @_;
    return if !$self;
    my @sets = (undef) x 3;
    $sets[$which] = $self->{bits} // return;
    return select($sets[0], $sets[1], $sets[2], $timeout) > 0 ? handles($self, $sets[$which]) : ();
}

sub can_read      { $_[0]->_ready(0, $_[1]) }
sub can_write     { $_[0]->_ready(1, $_[1]) }
sub has_exception { _ready($_[0], 2, $_[1]) }

sub has_error {
    warnings::warnif("Call to deprecated method 'has_error', use 'has_exception'");
    return &has_exception;
}

sub select {
    shift if defined $_[0] && !ref $_[0];
    my @objects = @_[ 0 .. 2 ];
    my @sets    = map { $_ && $_->bits } @objects;
    return if select($sets[0], $sets[1], $sets[2], $_[3]) <= 0;
    return map { [ defined $sets[$_] ? $objects[$_]->handles($sets[$_]) : () ] } 0 .. 2;
}

sub as_string {
    my ($self) = @_;
    my $bits = defined $self->bits ? unpack 'b*', $self->bits : 'undef';
    return join ' ', ref($self) . ':', $bits, $self->count, map { $self->_fileno($_) . ":$_" } $self->handles;
}

1;
