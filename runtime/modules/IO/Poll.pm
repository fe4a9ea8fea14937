package IO::Poll;
use strict;
use IO::Handle ();

# An object maps each handle's string form to { handle, descriptor, mask, events }.
sub new { bless {}, $_[0] }

sub mask {
    my ($self, $handle, @mask) = @_;
    my $descriptor = fileno $handle;
    if (@mask) {
        if    (!$mask[0])           { delete $self->{$handle} }
        elsif (defined $descriptor) { $self->{$handle} = { handle => $handle, descriptor => $descriptor, mask => $mask[0], events => 0 } }
    }
    return $self->{$handle} ? $self->{$handle}{mask} : ();
}

sub poll {
    my ($self, $timeout) = @_;
    my @watches = values %$self;
    my @pairs   = map { @$_{qw(descriptor mask)} } @watches;
    my $count   = _poll(defined $timeout ? $timeout * 1000 : -1, @pairs);
    $watches[$_]{events} = $count > 0 ? $pairs[ 2 * $_ + 1 ] : 0 for 0 .. $#watches;
    return $count;
}

sub events {
    my ($self, $handle) = @_;
    return $self->{$handle} ? $self->{$handle}{events} : 0;
}

sub remove { $_[0]->mask($_[1], 0) }

sub handles {
    my ($self, @mask) = @_;
    return map { $_->{handle} } grep { !@mask || $_->{events} & ($mask[0] // 0) } values %$self;
}

1;
