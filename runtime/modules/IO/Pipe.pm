package IO::Pipe;
use strict;
use Carp ();
use IO::Handle ();
use Symbol ();

our $VERSION = '1.55';

sub new {
    my ($class, @ends) = @_;
    Carp::croak('usage: IO::Pipe->new([READFH, WRITEFH])') if @ends && @ends != 2;
    my $self = bless Symbol::gensym(), ref $class || $class || 'IO::Pipe';
    @ends = $self->handles if !@ends;
    pipe $ends[0], $ends[1] or return undef;
    @{*$self} = @ends;
    return $self;
}

sub handles { (IO::Pipe::End->new, IO::Pipe::End->new) }

# Starts a command whose standard input or output is the given end.
sub _start {
    my ($end, $mode, @command) = @_;
    my $child = fork // Carp::croak("IO::Pipe: Cannot fork: $!");
    return $child if $child;
    require POSIX;
    POSIX::dup2(fileno $end, $mode eq '<' ? 0 : 1);
    exec @command or Carp::croak("IO::Pipe: Cannot exec: $!");
}

sub _become {
    my ($self, $index, @command) = @_;
    $self = $self->new // return undef if !ref $self;
    my ($kept, $other) = (splice @{*$self})[ $index, 1 - $index ];
    my $child = @command ? _start($other, $index ? '<' : '>', @command) : undef;
    close $other;
    *$self = *$kept{IO};
    ${*$self}{io_pipe_pid} = $child if $child;
    return bless $self, ref $kept;
}

sub reader { shift->_become(0, @_) }
sub writer { shift->_become(1, @_) }

package IO::Pipe::End;

our $VERSION = '1.55';
our @ISA     = ('IO::Handle');

sub close {
    my ($self) = @_;
    my $closed = $self->SUPER::close;
    my $child  = delete ${*$self}{io_pipe_pid};
    waitpid $child, 0 if $child;
    return $closed;
}

1;
