package Storable;
use strict;
use warnings;
use Carp 'croak';
use Exporter ();

our $VERSION   = '3.37';
our @ISA       = 'Exporter';
our @EXPORT    = qw(store retrieve);
our @EXPORT_OK = qw(
    nstore store_fd nstore_fd fd_retrieve retrieve_fd freeze nfreeze thaw dclone lock_store lock_nstore lock_retrieve
    file_magic read_magic BLESS_OK TIE_OK FLAGS_COMPAT stack_depth stack_depth_hash
);
our ($canonical, $forgive_me, $Deparse, $Eval, $recursion_limit, $recursion_limit_hash);

my $FILE_MAGIC = 'pst0';
my ($SHARED, $EXCLUSIVE) = (1, 2);

sub _write_image {
    my ($image, $handle) = @_;
    croak 'not a valid file descriptor' unless defined fileno $handle;
    local ($\, $,);
    return print({$handle} $FILE_MAGIC, $image) ? 1 : undef;
}

sub _store {
    my ($freeze, $locks, $data, $file) = @_;
    croak 'not a reference'       unless ref $data;
    croak 'wrong argument number' unless @_ == 4;
    my $image = $freeze->($data);
    open my $handle, $locks ? '>>:raw' : '>:raw', $file or croak $locks ? "can't write into $file: $!" : "can't create $file: $!";
    if ($locks) {
        flock $handle, $EXCLUSIVE or croak "can't get exclusive lock on $file: $!";
        truncate $handle, 0;
    }
    return _write_image($image, $handle) && close $handle ? 1 : undef;
}

sub store       { _store(\&freeze,  0, @_) }
sub nstore      { _store(\&nfreeze, 0, @_) }
sub lock_store  { _store(\&freeze,  1, @_) }
sub lock_nstore { _store(\&nfreeze, 1, @_) }
sub store_fd    { _write_image(freeze($_[0]),  _handle($_[1])) }
sub nstore_fd   { _write_image(nfreeze($_[0]), _handle($_[1])) }

sub _handle {
    my ($handle) = @_;
    return $handle if ref $handle || ref \$handle eq 'GLOB' || !defined $handle;
    no strict 'refs';
    return \*{ $handle =~ /::|^STD(?:IN|OUT|ERR)\z/ ? $handle : caller(1) . "::$handle" };
}

sub fd_retrieve {
    my ($handle, $flags) = (_handle($_[0]), $_[1]);
    croak 'not a valid file descriptor' unless defined fileno $handle;
    my $length = read $handle, my $magic, length $FILE_MAGIC;
    croak 'Magic number checking on storable file failed' unless $length && $length == length $FILE_MAGIC;
    croak 'File is not a perl storable'                   unless $magic eq $FILE_MAGIC;
    return _read_image($handle, $flags) // croak 'Storable file is truncated';
}
sub retrieve_fd { goto &fd_retrieve }

sub _retrieve {
    my ($locks, $file, $flags) = @_;
    open my $handle, '<:raw', $file or croak "can't open $file: $!";
    croak "can't get shared lock on $file: $!" if $locks && !flock $handle, $SHARED;
    return fd_retrieve($handle, $flags);
}

sub retrieve      { _retrieve(0, @_) }
sub lock_retrieve { _retrieve(1, @_) }

sub stack_depth      { $recursion_limit      = $_[0] if $_[0]; $recursion_limit }
sub stack_depth_hash { $recursion_limit_hash = $_[0] if $_[0]; $recursion_limit_hash }

sub file_magic {
    my ($file) = @_;
    open my $handle, '<:raw', $file or croak "Can't open '$file': $!";
    defined read $handle, my $start, 32 or croak "Can't read from '$file': $!";
    my $info = read_magic($start, 1) or return;
    return { %$info, file => $file };
}

sub read_magic {
    my ($header, $is_file) = @_;
    my $rest    = $header;
    my ($magic) = $rest =~ s/^(perl-store|$FILE_MAGIC)// ? $1 : ();
    return if $is_file && !$magic || !length $rest;

    # The oldest files have no version, and go straight on to the byte order.
    my %info = (netorder => 0, $magic ? (file => 1) : ());
    if (($magic // '') eq 'perl-store' && ord($rest) > 1) { %info = (%info, version => -1, version_nv => -1) }
    else {
        my $first = ord substr $rest, 0, 1, '';
        $info{netorder} = $first & 1;
        my $major = $info{major} = $first >> 1;
        return if $major > 4;
        $info{version} = $info{version_nv} = $major;
        if ($major > 1) {
            return unless length $rest;
            my $minor = $info{minor} = ord substr $rest, 0, 1, '';
            @info{qw(version version_nv)} = ("$major.$minor", sprintf '%d.%03d', $major, $minor);
        }
    }
    unless ($info{netorder}) {
        my @sizes = (qw(intsize longsize ptrsize), $info{version_nv} >= 2.002 ? 'nvsize' : ());
        return unless $rest =~ /^(?:\x04|\x08)/ && length $rest > ord($rest) + @sizes;
        (@info{ 'byteorder', @sizes }, $rest) = unpack 'C/a C' . @sizes . ' a*', $rest;
    }
    return { %info, hdrsize => length($header) - length $rest };
}

1;
