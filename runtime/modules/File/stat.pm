package File::stat;
use strict;
use warnings::register;
use Carp ();
use Exporter ();
use Fcntl ':mode';
use overload '-X' => \&_test, fallback => 1;

our $VERSION = '1.14';
my @FIELDS = qw(dev ino mode nlink uid gid rdev size atime mtime ctime blksize blocks);
our @EXPORT      = qw(stat lstat);
our @fields      = map { "\$st_$_" } @FIELDS;
our @EXPORT_OK   = (@fields, 'stat_cando');
our %EXPORT_TAGS = (FIELDS => [ @fields, @EXPORT ]);

sub import { goto &Exporter::import }

my @variables;
for my $index (0 .. $#FIELDS) {
    no strict 'refs';
    *{ $FIELDS[$index] } = sub { @_ > 1 ? $_[0][$index] = $_[1] : $_[0][$index] };
    push @variables, \${"st_$FIELDS[$index]"};
}

sub new {
    my ($class, %fields) = @_;
    return bless [ @fields{@FIELDS} ], $class;
}

sub populate {
    return if !@_;
    ${ $variables[$_] } = $_[$_] for 0 .. $#variables;
    return bless [@_], __PACKAGE__;
}

sub lstat (_) { populate(CORE::lstat $_[0]) }

sub stat (_) {
    my ($file) = @_;
    my $status = populate(CORE::stat $file);
    return $status if $status;
    my $handle = do { local $!; require Symbol; Symbol::qualify_to_ref($file, scalar caller) };
    return defined eval { local $!; fileno $handle } ? populate(CORE::stat $handle) : ();
}

sub cando {
    my ($status, $permission, $is_effective) = @_;
    my ($mode, $owner, $group) = @$status[ 2, 4, 5 ];
    my $user = $is_effective ? $> : $<;
    return !($permission & 0111) || S_ISDIR($mode) || !!($mode & 0111) if $user == 0;
    my $in_group = grep { $_ == $group } split ' ', $is_effective ? $) : $(;
    return !!($mode & $permission >> ($owner == $user ? 0 : $in_group ? 3 : 6));
}

sub stat_cando { &cando }

my %PERMISSIONS = (r => S_IRUSR, w => S_IWUSR, x => S_IXUSR);
my %TYPES       = (f => S_IFREG, d => S_IFDIR, l => S_IFLNK, p => S_IFIFO, S => S_IFSOCK, b => S_IFBLK, c => S_IFCHR);
my %BITS        = (u => S_ISUID, g => S_ISGID, k => S_ISVTX);
my %TIMES       = (M => 'mtime', A => 'atime', C => 'ctime');

sub _test {
    my ($self, $letter) = @_;
    if (my $permission = $PERMISSIONS{ lc $letter }) {
        my $FILETEST_ACCESS = 0x400000;
        warnings::warnif("File::stat ignores use filetest 'access'") if (caller 0)[8] & $FILETEST_ACCESS;
        return $self->cando($permission, $letter eq lc $letter);
    }
    return S_IFMT($self->mode) == $TYPES{$letter}      if $TYPES{$letter};
    return !!($self->mode & $BITS{$letter})            if $BITS{$letter};
    return ($^T - $self->${ \$TIMES{$letter} }) / 86400 if $TIMES{$letter};
    return $self->uid == ($letter eq 'o' ? $> : $<)    if lc $letter eq 'o';
    return $letter eq 'e' ? 1 : $letter eq 'z' ? $self->size == 0 : $self->size if $letter =~ /[ezs]/;
    Carp::croak("-$letter is not implemented on a File::stat object");
}

1;
