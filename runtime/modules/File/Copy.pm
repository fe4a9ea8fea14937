package File::Copy;
use strict;
use Config ();
use Exporter ();
use File::Basename ();
use File::Spec ();
use Time::HiRes ();

our $VERSION   = '2.41';
our @ISA       = ('Exporter');
our @EXPORT    = qw(copy move);
our @EXPORT_OK = qw(cp mv);

our $Too_Big = 2 << 20;

sub _carp  { require Carp; goto &Carp::carp }
sub _croak { require Carp; goto &Carp::croak }

sub _is_handle { ref \$_[0] eq 'GLOB' || (ref $_[0] && grep { UNIVERSAL::isa($_[0], $_) } qw(GLOB IO::Handle)) }

# Copying to a folder means to a file of the same name in it.
sub _destination {
    my ($from, $to) = @_;
    return $to if _is_handle($from) || _is_handle($to) || !-d $to || -d $from;
    return File::Spec->catfile($to, File::Basename::basename($from));
}

sub _are_same_file {
    my ($from, $to) = @_;
    local $!;
    my ($source, $target) = map { join ':', (stat $_)[ 0, 1 ] } $from, $to;
    return $source ne '' && $source eq $target && !-p _;
}

sub _transfer {
    my ($source, $target, $size) = @_;
    local $\;
    while (my $length = sysread($source, my $buffer, $size) // return 0) {
        for (my $done = 0; $done < $length;) { $done += syswrite($target, $buffer, $length - $done, $done) // return 0 }
    }
    return 1;
}

sub copy {
    _croak('Usage: copy(FROM, TO [, BUFFERSIZE]) ') if @_ < 2 || @_ > 3;
    my ($from, $to, $size) = (@_, $Too_Big);
    _croak("Bad buffer size for copy: $size\n") if !($size > 0);
    if ("$from" eq "$to" || _are_same_file($from, $to = _destination($from, $to))) {
        _carp("'$from' and '$to' are identical (not copied)");
        return 0;
    }
    my ($source, $target) = map { _is_handle($_) ? $_ : undef } $from, $to;
    $source or open($source, '<', $from // '') && binmode $source or return 0;
    $target or open($target, '>', $to   // '') && binmode $target or return 0;
    return _transfer($source, $target, $size) && (_is_handle($to) || close $target) ? 1 : 0;
}

# Like cp(1), it gives a new file the permissions of its source.
sub cp {
    my ($from, $to) = @_;
    my $path = @_ >= 2 && _destination($from, $to);
    my ($existed, $mode, $user, $group) = do { no warnings; (scalar -e $path, (stat $from)[ 2, 4, 5 ]) };
    copy(@_) or return 0;
    return 1 if $existed || !defined $mode;
    my ($new_user, $new_group) = (stat $path)[ 4, 5 ] or return 1;
    $mode &= ~06000 if ($mode & 04000 && $user != $new_user) || ($mode & 02000 && $group != $new_group);
    return chmod($mode & 07777 & ~umask, $path) ? 1 : 0;
}

sub _move {
    my ($copier, @operands) = @_;
    _croak('Usage: move(FROM, TO) ') if @operands != 2;
    my ($from, $to) = ($operands[0], _destination(@operands));
    return 1 if rename $from, $to;
    my ($existed, $accessed, $modified) = (scalar -e $to, (Time::HiRes::stat($from))[ 8, 9 ]);
    return 0 if !defined $modified;
    return 1 if !-d _ && $copier->($from, $to) && (Time::HiRes::utime($accessed, $modified, $to), unlink $from)[1];
    local $! = $!;
    unlink $to if !$existed;
    return 0;
}

sub move    { _move(\&copy, @_) }
sub mv      { _move(\&cp,   @_) }
sub syscopy { &copy }

1;
