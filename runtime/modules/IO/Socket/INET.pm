package IO::Socket::INET;
use strict;
use Carp ();
use Errno ();
use Socket;
require IO::Socket;

our $VERSION = '1.55';
our @ISA     = ('IO::Socket');

__PACKAGE__->register_domain(AF_INET);

my %NUMBER_OF_PROTOCOL = (icmp => 1, tcp => 6, udp => 17);
my %TYPE_OF_PROTOCOL   = (1 => SOCK_RAW, 6 => SOCK_STREAM, 17 => SOCK_DGRAM);

sub new {
    my ($class, @options) = @_;
    return $class->SUPER::new(@options == 1 ? (PeerAddr => @options) : @options);
}

sub _error { goto &IO::Socket::_error }

# The host may end in ":port".
sub _host_and_port {
    my ($options, $side) = @_;
    my ($host, $port) = ($options->{"${side}Addr"} // $options->{"${side}Host"}, $options->{"${side}Port"});
    $port = $1 if defined $host && $host =~ s{:([\w()/-]+)\z}{};
    return ($host, $port // 0);
}

# Takes a number, "service" or "service(number)". Gives the number, if there is one, and a known service's protocol.
sub _look_up_port {
    my ($port, $protocol) = @_;
    return $port if $port =~ /\A\d*\z/;
    my ($service, $fallback) = $port =~ /\A(.*?)(?:\((\d+)\))?\z/s;
    $protocol = getprotobynumber($protocol) // '' if $protocol =~ /\A\d+\z/;
    my (undef, undef, @known) = getservbyname $service, lc $protocol;
    return @known ? @known : $fallback;
}

sub _addresses_of {
    my ($host, $wants_all) = @_;
    return grep { defined } inet_aton($host) if !$wants_all || $host =~ /\A[\d.]+\z/;
    my (undef, undef, undef, undef, @addresses) = gethostbyname $host;
    return @addresses;
}

sub _prepare {
    my ($self, $options, $type, $protocol, $local) = @_;
    $self->socket(AF_INET, $type, $protocol) or return $self->_error($!, "$!");
    $self->blocking($options->{Blocking}) if defined $options->{Blocking};
    my %switches = (Reuse => SO_REUSEADDR, ReuseAddr => SO_REUSEADDR, ReusePort => SO_REUSEPORT, Broadcast => SO_BROADCAST);
    for my $name (grep { $options->{$_} } keys %switches) {
        $self->sockopt($switches{$name}, 1) or return $self->_error($!, "$!");
    }
    return !$local || $self->bind($local) ? $self : $self->_error($!, "$!");
}

sub configure {
    my ($self, $options) = @_;
    my ($local_host, $local_service) = _host_and_port($options, 'Local');
    my ($peer_host,  $peer_service)  = _host_and_port($options, 'Peer');
    my $name = $options->{Proto} || (($options->{Type} // 0) == SOCK_DGRAM ? 'udp' : '');
    my ($local_port, $local_protocol) = _look_up_port($local_service, $name);
    my ($peer_port,  $peer_protocol)  = _look_up_port($peer_service,  $name);
    $name ||= $local_protocol // $peer_protocol // 'tcp';
    my $protocol = $name =~ /\A\d+\z/ ? $name : $NUMBER_OF_PROTOCOL{ lc $name } // getprotobyname $name;
    return $self->_error(Errno::EINVAL, "Bad protocol '$name'")         if !defined $protocol;
    return $self->_error(Errno::EINVAL, "Bad service '$local_service'") if !defined $local_port;
    return $self->_error(Errno::EINVAL, "Bad service '$peer_service'")  if !defined $peer_port;
    my $type = $options->{Type} || $TYPE_OF_PROTOCOL{$protocol};

    my $local_address = length $local_host ? inet_aton($local_host) : INADDR_ANY;
    return $self->_error(Errno::EINVAL, "Bad hostname '$local_host'") if !defined $local_address;
    my $listens = exists $options->{Listen};
    my $local   = ($local_port || $local_address ne INADDR_ANY || $listens) && pack_sockaddr_in($local_port || 0, $local_address);

    if ($listens || !defined $peer_host) {
        $self->_prepare($options, $type, $protocol, $local) or return undef;
        return !$listens || $self->listen($options->{Listen}) ? $self : $self->_error($!, "$!");
    }
    return $self->_error(Errno::EINVAL, 'Cannot determine remote port') if !$peer_port && $type != SOCK_DGRAM && $type != SOCK_RAW;
    my @addresses = _addresses_of($peer_host, $options->{MultiHomed}) or return $self->_error(Errno::EINVAL, "Bad hostname '$peer_host'");
    for my $address (@addresses) {
        $self->_prepare($options, $type, $protocol, $local) or return undef;
        return $self if $self->connect(pack_sockaddr_in($peer_port || 0, $address));
    }
    return $self->_error($!, $IO::Socket::errstr);
}

sub connect { $_[0]->SUPER::connect(@_ == 3 ? pack_sockaddr_in($_[1], $_[2]) : $_[1]) }
sub bind    { $_[0]->SUPER::bind(@_ == 3 ? pack_sockaddr_in($_[1], $_[2]) : $_[1]) }

sub _part_of { $_[0] ? (unpack_sockaddr_in($_[0]))[ $_[1] ] : undef }
sub _dotted  { defined $_[0] ? inet_ntoa($_[0]) : undef }

sub sockport { _part_of($_[0]->sockname, 0) }
sub sockaddr { _part_of($_[0]->sockname, 1) }
sub sockhost { _dotted($_[0]->sockaddr) }
sub peerport { _part_of($_[0]->peername, 0) }
sub peeraddr { _part_of($_[0]->peername, 1) }
sub peerhost { _dotted($_[0]->peeraddr) }

1;
