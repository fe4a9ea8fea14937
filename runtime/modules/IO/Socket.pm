package IO::Socket;
use strict;
no warnings 'ambiguous';
use Carp ();
use Errno ();
use IO::Handle ();
use Socket;

our $VERSION   = '1.55';
our @ISA       = ('IO::Handle');
our @EXPORT_OK = ('sockatmark');
our $errstr;

my %class_of_domain;

require IO::Socket::INET;
require IO::Socket::UNIX;

sub import {
    my (undef, @names) = @_;
    my $importer = caller;
    my @own = grep { $_ eq 'sockatmark' } @names;
    Exporter::export(__PACKAGE__, $importer, @own) if @own;
    Exporter::export('Socket', $importer, grep { $_ ne 'sockatmark' } @names) if !@own || @names > @own;
}

sub new {
    my ($class, %options) = @_;
    my $self = $class->SUPER::new;
    $self->autoflush(1);
    ${*$self}{io_socket_timeout} = delete $options{Timeout};
    return %options ? $self->configure(\%options) : $self;
}

sub register_domain { $class_of_domain{ $_[1] } = $_[0] }

sub configure {
    my ($self, $options) = @_;
    my $domain = delete $options->{Domain} // Carp::croak('IO::Socket: Cannot configure a generic socket');
    my $class  = $class_of_domain{$domain} // Carp::croak('IO::Socket: Unsupported socket domain');
    Carp::croak("IO::Socket: Cannot configure socket in domain '$domain'") if ref $self ne __PACKAGE__;
    return bless($self, $class)->configure($options);
}

# Records why the constructor failed.
sub _error {
    my ($self, $errno, $message) = @_;
    $errstr = $@ = (ref $self || $self) . ": $message";
    $self->close if ref $self && defined fileno $self;
    $! = $errno;
    return undef;
}

sub _remember {
    my ($self, $domain, $type, $protocol) = @_;
    @{*$self}{qw(io_socket_domain io_socket_type io_socket_proto)} = ($domain, $type, $protocol || undef);
    return $self;
}

sub socket {
    Carp::croak('usage: $sock->socket(DOMAIN, TYPE, PROTOCOL)') if @_ != 4;
    my ($self, $domain, $type, $protocol) = @_;
    socket($self, $domain, $type, $protocol) or return undef;
    return $self->_remember($domain, $type, $protocol);
}

sub socketpair {
    Carp::croak('usage: IO::Socket->socketpair(DOMAIN, TYPE, PROTOCOL)') if @_ != 4;
    my ($class, $domain, $type, $protocol) = @_;
    my @ends = ($class->new, $class->new);
    socketpair($ends[0], $ends[1], $domain, $type, $protocol) or return;
    return map { $_->_remember($domain, $type, $protocol) } @ends;
}

sub _wait_for {
    my ($self, $is_writing, $timeout) = @_;
    vec(my $bits = '', fileno $self, 1) = 1;
    my $count = $is_writing ? select undef, $bits, undef, $timeout : select $bits, undef, undef, $timeout;
    $! = Errno::ETIMEDOUT if !$count;
    return $count > 0;
}

sub connect {
    Carp::croak('usage: $sock->connect(NAME)') if @_ != 2;
    my ($self, $address) = @_;
    my $timeout      = ${*$self}{io_socket_timeout};
    my $was_blocking = $timeout && $self->blocking(0);
    my $errno        = connect($self, $address) ? 0 : $! + 0;
    my $reason;
    if ($errno == Errno::EINPROGRESS || $errno == Errno::EAGAIN) {
        if    (!$timeout)                      { $errno = 0 if !$self->blocking }
        elsif ($self->_wait_for(1, $timeout)) { $errno = $self->getsockopt(SOL_SOCKET, SO_ERROR) }
        else                                   { ($errno, $reason) = ($! + 0, 'timeout') }
    }
    $self->blocking(1) if $was_blocking;
    return $self if !$errno;
    $! = $errno;
    $errstr = $@ = 'connect: ' . ($reason // $!);
    return undef;
}

sub close {
    Carp::croak('usage: $sock->close()') if @_ != 1;
    delete ${ *{ $_[0] } }{io_socket_peername};
    return $_[0]->SUPER::close;
}

sub bind {
    Carp::croak('usage: $sock->bind(NAME)') if @_ != 2;
    return bind($_[0], $_[1]) ? $_[0] : undef;
}

sub listen {
    my ($self, $queue) = @_;
    return listen($self, $queue && $queue > 0 ? $queue : 5) ? $self : undef;
}

sub accept {
    my ($self, $class) = @_;
    my $timeout = ${*$self}{io_socket_timeout};
    if (defined $timeout && !$self->_wait_for(0, $timeout)) {
        $errstr = $@ = 'accept: timeout';
        return;
    }
    my $client = ($class || $self)->new(Timeout => $timeout);
    my $peer   = accept($client, $self) or return;
    $client->_remember(@{*$self}{qw(io_socket_domain io_socket_type io_socket_proto)});
    return wantarray ? ($client, $peer) : $client;
}

sub blocking { shift->SUPER::blocking(@_) }

sub sockname  { getsockname $_[0] }
sub peername  { ${ *{ $_[0] } }{io_socket_peername} ||= getpeername $_[0] }
sub connected { getpeername $_[0] }

sub send {
    Carp::croak('usage: $sock->send(BUF, [FLAGS, [TO]])') if @_ < 2 || @_ > 4;
    my ($self, $data, $flags, $peer) = @_;
    return send($self, $data, $flags // 0) if !defined $peer && getpeername $self;
    $peer //= ${*$self}{io_socket_peername} // Carp::croak('send: Cannot determine peer address');
    my $count = send($self, $data, $flags // 0, $peer);
    ${*$self}{io_socket_peername} = $peer if defined $count;
    return $count;
}

sub recv {
    Carp::croak('usage: $sock->recv(BUF, LEN [, FLAGS])') if @_ < 3 || @_ > 4;
    return ${ *{ $_[0] } }{io_socket_peername} = recv($_[0], $_[1] = '', $_[2], $_[3] // 0);
}

sub shutdown {
    Carp::croak('usage: $sock->shutdown(HOW)') if @_ != 2;
    delete ${ *{ $_[0] } }{io_socket_peername};
    return shutdown($_[0], $_[1]);
}

sub setsockopt {
    Carp::croak('$sock->setsockopt(LEVEL, OPTNAME, OPTVAL)') if @_ != 4;
    return setsockopt($_[0], $_[1], $_[2], $_[3]);
}

sub getsockopt {
    Carp::croak('$sock->getsockopt(LEVEL, OPTNAME)') if @_ != 3;
    my $value = getsockopt($_[0], $_[1], $_[2]);
    return defined $value && length $value == 4 ? unpack 'i', $value : $value;
}

sub sockopt {
    my ($self, $name, @value) = @_;
    return @value ? $self->setsockopt(SOL_SOCKET, $name, @value) : $self->getsockopt(SOL_SOCKET, $name);
}

sub sockatmark {
    my $SIOCATMARK = 0x8905;
    ioctl $_[0], $SIOCATMARK, my $flag = '' or return undef;
    return unpack('i', $flag) || '0 but true';
}

sub atmark { sockatmark($_[0]) }

sub timeout {
    my ($self, @timeout) = @_;
    my $old = ${*$self}{io_socket_timeout};
    ${*$self}{io_socket_timeout} = defined $timeout[0] ? 0 + $timeout[0] : undef if @timeout;
    return $old;
}

sub sockdomain { ${ *{ $_[0] } }{io_socket_domain} //= $_[0]->sockopt(Socket::SO_DOMAIN) }
sub socktype   { ${ *{ $_[0] } }{io_socket_type}   //= $_[0]->sockopt(SO_TYPE) }
sub protocol   { ${ *{ $_[0] } }{io_socket_proto}  //= $_[0]->sockopt(Socket::SO_PROTOCOL) }

1;
