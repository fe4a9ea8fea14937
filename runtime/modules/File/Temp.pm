package File::Temp;
use strict;
use Carp ();
use Cwd ();
use Errno ();
use Exporter 'import';
use Fcntl qw(:DEFAULT :seek :mode);
use File::Path ();
use File::Spec ();
use IO::Seekable ();
use Scalar::Util ();
use overload '""' => 'STRINGIFY', '0+' => 'NUMIFY', bool => sub { 1 }, fallback => 1;

our $VERSION     = '0.2312';
our @ISA         = qw(IO::Handle IO::Seekable);
our %EXPORT_TAGS = (POSIX => [qw(tmpnam tmpfile)], mktemp => [qw(mktemp mkstemp mkstemps mkdtemp)], seekable => [qw(SEEK_SET SEEK_CUR SEEK_END)]);
our @EXPORT      = map { @$_ } values %EXPORT_TAGS;
our @EXPORT_OK   = (@EXPORT, qw(tempfile tempdir unlink0 cleanup));
our ($KEEP_ALL, $DEBUG) = (0, 0);

sub STANDARD ()  { 0 }
sub MEDIUM ()    { 1 }
sub HIGH ()      { 2 }
sub MINX ()      { 4 }
sub MAX_TRIES () { 1000 }
sub TEMPXXX ()   { 'XXXXXXXXXX' }

my ($safety, $top_system_uid) = (STANDARD, 10);

# What to remove at exit, by process, so that a forked child leaves its parent's files alone.
my (%files_of, %folders_of);

# The process and the absolute path of each object's file, by address. Subclasses use the object's own hash.
my %origin_of;

sub safe_level {
    my (undef, @level) = @_;
    if (@level) {
        if (grep { $_ == $level[0] } STANDARD, MEDIUM, HIGH) { $safety = $level[0] }
        elsif ($^W) { Carp::carp("safe_level: Specified level ($level[0]) not STANDARD, MEDIUM or HIGH - ignoring\n") }
    }
    return $safety;
}

sub top_system_uid {
    my (undef, @uid) = @_;
    Carp::croak('top_system_uid: UIDs should be numeric') if @uid && $uid[0] !~ /\A\d+\z/;
    return @uid ? $top_system_uid = $uid[0] : $top_system_uid;
}

sub _wrap_file_spec_tmpdir { File::Spec->tmpdir }

sub _danger_in {
    my ($folder) = @_;
    my ($mode, $owner) = (stat $folder)[ 2, 4 ];
    return 'Directory owned neither by root nor the current user' if $owner > $top_system_uid && $owner != $>;
    return undef if !($mode & (S_IWGRP | S_IWOTH)) || $mode & S_ISVTX;
    return "Sticky bit not set on $folder when dir is group|world writable";
}

sub _problem_with_parent {
    my ($template, $kind) = @_;
    my $parent = $template =~ m{\A(.*/)}s ? $1 : File::Spec->curdir;
    $parent = File::Spec->canonpath($parent) if $kind eq 'directory';
    return "Parent directory ($parent) does not exist"     if !-e $parent;
    return "Parent directory ($parent) is not a directory" if !-d _;
    return undef if $safety == STANDARD;
    my @folders = Cwd::abs_path($parent);
    push @folders, $folders[-1] =~ s{/[^/]*\z}{}r || '/' while $safety == HIGH && $folders[-1] ne '/';
    my ($danger) = grep { defined } map { _danger_in($_) } $parent, @folders[ 1 .. $#folders ];
    return $danger && "Parent directory ($parent) is not safe ($danger)";
}

# Fills in the template until the name is new. `kind` is file, directory or name. Gives the handle, if any, and the path.
sub _create {
    my ($failure, $kind, $template, %options) = @_;
    my $suffix = $options{SUFFIX} // '';
    my $fail   = sub { Carp::croak("Error $failure $template$suffix: $_[0]") };
    my ($stem, $slots) = $template =~ /\A(.*?)(X{4,})\z/s or $fail->("The template must end with at least 4 'X' characters\n");
    $fail->($_) for grep { defined } _problem_with_parent($template, $kind);
    for (1 .. MAX_TRIES) {
        my $path = $stem . _random_name(length $slots) . $suffix;
        if ($kind eq 'name') {
            return (undef, $path) if !lstat $path;
            next;
        }
        my $handle;
        # The umask applies to PERMS. Without that option the owner gets full use, whatever the umask.
        if ($kind eq 'directory') {
            if (mkdir $path, 0700) {
                chmod 0700, $path;
                return (undef, $path);
            }
        }
        elsif (sysopen $handle, $path, O_RDWR | O_CREAT | O_EXCL, $options{PERMS} // 0600) {
            chmod 0600, $path if !defined $options{PERMS};
            return ($handle, $path);
        }
        $fail->('Could not create ' . ($kind eq 'file' ? 'temp file' : $kind) . " $path: $!") if $! != Errno::EEXIST;
    }
    $fail->('Have exceeded the maximum number of attempts (' . MAX_TRIES . ') to open temp file/dir');
}

sub _options {
    my @template = @_ % 2 ? shift : ();
    my %given    = @_;
    return (map({ (TEMPLATE => $_) } @template), map { (uc $_ => $given{$_}) } keys %given);
}

sub _place_template {
    my (%options) = @_;
    my $folder = $options{DIR} || (($options{TMPDIR} || !defined $options{TEMPLATE}) && File::Spec->tmpdir);
    return $folder ? File::Spec->catfile($folder, $options{TEMPLATE} // TEMPXXX) : $options{TEMPLATE};
}

sub _refuse_method_call {
    Carp::croak("'$_[0]' can't be called as a method") if @_ > 1 && ($_[1] // '') eq __PACKAGE__;
}

sub tempfile {
    _refuse_method_call('tempfile', @_);
    my %options = (OPEN => 1, _options(@_));
    Carp::carp("tempfile(): temporary filename requested but not opened.\nPossibly unsafe, consider using tempfile() with OPEN set to true\n")
        if !$options{OPEN} && $^W;
    my ($handle, $path) =
        _create('in tempfile() using template', $options{OPEN} ? 'file' : 'name', _place_template(%options), %options);
    if (!wantarray) {
        unlink0($handle, $path) or Carp::croak("Error unlinking file $path using unlink0");
        return $handle;
    }
    push @{ $files_of{$$} }, [ $handle, File::Spec->rel2abs($path) ] if $options{UNLINK};
    return ($handle, $path);
}

sub tempdir {
    _refuse_method_call('tempdir', @_);
    my %options = _options(@_);
    $options{TEMPLATE} =~ s{.*/}{}s if defined $options{TEMPLATE} && ($options{DIR} || $options{TMPDIR});
    my (undef, $path) = _create('in tempdir() using', 'directory', _place_template(%options));
    $path = File::Spec->canonpath($path) if $options{DIR};
    push @{ $folders_of{$$} }, Cwd::abs_path($path) if $options{CLEANUP};
    return $path;
}

sub mkstemp {
    Carp::croak('Usage: mkstemp(template)') if @_ != 1;
    my ($handle, $path) = _create('in mkstemp using', 'file', $_[0]);
    return wantarray ? ($handle, $path) : $handle;
}

sub mkstemps {
    Carp::croak('Usage: mkstemps(template, suffix)') if @_ != 2;
    my ($handle, $path) = _create('in mkstemps using', 'file', $_[0], SUFFIX => $_[1]);
    return wantarray ? ($handle, $path) : $handle;
}

sub mkdtemp {
    Carp::croak('Usage: mkdtemp(template)') if @_ != 1;
    return (_create('creating temp directory from template', 'directory', $_[0]))[1];
}

sub mktemp {
    Carp::croak('Usage: mktemp(template)') if @_ != 1;
    return (_create('getting name to temp file from template', 'name', $_[0]))[1];
}

sub tmpnam { wantarray ? mkstemp(_place_template()) : mktemp(_place_template()) }

sub tmpfile {
    my ($handle, $path) = tmpnam();
    return unlink0($handle, $path) ? $handle : undef;
}

sub tempnam {
    Carp::croak('Usage tempnam($dir, $prefix)') if @_ != 2;
    return mktemp(File::Spec->catfile($_[0], "$_[1]XXXXXXXX"));
}

sub cmpstat {
    Carp::croak('Usage: cmpstat(filehandle, filename)') if @_ != 2;
    my ($handle, $path) = @_;
    warn "Comparing stat\n" if $DEBUG;
    my @opened = stat $handle or return;
    Carp::carp("unlink0: fstat found too many links; SB=@opened") if $opened[3] > 1 && $^W;
    my @named = stat $path;
    if (!@named) {
        Carp::carp("unlink0: $path is gone already") if $^W;
        return;
    }
    Carp::confess("panic: $path is no longer a file: SB=@opened") if !S_ISREG($named[2]);
    return "@opened[0 .. 5]" eq "@named[0 .. 5]" ? 1 : 0;
}

sub unlink0 {
    Carp::croak('Usage: unlink0(filehandle, filename)') if @_ != 2;
    my ($handle, $path) = @_;
    return 0 if !cmpstat($handle, $path);
    return 1 if $KEEP_ALL;
    my $links = (stat $handle)[3];
    unlink $path or return 0;
    my $left = (stat $handle)[3];
    print "Link count = $left \n" if $DEBUG;
    return $left < $links ? 1 : 0;
}

sub unlink1 {
    Carp::croak('Usage: unlink1(filehandle, filename)') if @_ != 2;
    my ($handle, $path) = @_;
    return 0 if !cmpstat($handle, $path);
    close $handle;
    return $KEEP_ALL ? 1 : unlink $path;
}

sub _remove_folder {
    my ($folder) = @_;
    eval { File::Path::rmtree($folder, $DEBUG, 0); 1 } or $^W && warn $@ if -d $folder;
}

sub cleanup {
    my (%options) = @_;
    return if $KEEP_ALL;
    for my $file (splice @{ $files_of{$$} //= [] }) {
        my ($handle, $path) = @$file;
        close $handle if $handle;
        unlink $path or warn "Error removing $path" if -f $path;
    }
    for my $folder (splice @{ $folders_of{$$} //= [] }) {
        # A folder cannot go while it is the working directory.
        chdir "$folder/.." if $options{at_exit} && index((Cwd::getcwd() // '') . '/', "$folder/") == 0;
        _remove_folder($folder);
    }
}

END {
    local ($., $@, $!, $?);
    cleanup(at_exit => 1);
}

sub new {
    my ($class, @arguments) = @_;
    my %options = (UNLINK => 1, _options(@arguments));
    my ($handle, $path) = tempfile(%options, UNLINK => 0, OPEN => 1);
    ${*$handle} = $path;
    print "Tmp: $handle - $path\n" if $DEBUG;
    my $unlinks = delete $options{UNLINK};
    delete @options{qw(TEMPLATE OPEN)};
    %{*$handle} = %options;
    $origin_of{ builtin::refaddr($handle) } = [ $$, File::Spec->rel2abs($path) ];
    bless $handle, ref $class || $class;
    $handle->unlink_on_destroy($unlinks);
    return $handle;
}

sub newdir {
    my (undef, @arguments) = @_;
    my %options = (CLEANUP => 1, _options(@arguments));
    my $path    = tempdir(%options, CLEANUP => 0);
    return bless { DIRNAME => $path, REALNAME => Cwd::abs_path($path), CLEANUP => $options{CLEANUP}, LAUNCHPID => $$ }, 'File::Temp::Dir';
}

sub filename  { ${ *{ $_[0] } } }
sub STRINGIFY { $_[0]->filename }
sub NUMIFY    { builtin::refaddr($_[0]) }

sub unlink_on_destroy {
    my ($self, @setting) = @_;
    ${*$self}{UNLINK} = $setting[0] if @setting;
    return ${*$self}{UNLINK};
}

sub DESTROY {
    my ($self) = @_;
    local ($., $@, $!, $?);
    my ($owner, $path) = @{ delete $origin_of{ builtin::refaddr($self) } // return };
    return if !${*$self}{UNLINK} || $KEEP_ALL || $owner != $$;
    my $name = $self->filename;
    print "# --------->   Unlinking $name\n" if $DEBUG;
    close $self if defined fileno $self;
    unlink $path;
}

package File::Temp::Dir;
use overload '""' => 'STRINGIFY', '0+' => \&File::Temp::NUMIFY, bool => sub { 1 }, fallback => 1;

our $VERSION = '0.2312';

sub dirname   { $_[0]{DIRNAME} }
sub STRINGIFY { $_[0]->dirname }

sub unlink_on_destroy {
    my ($self, @setting) = @_;
    $self->{CLEANUP} = $setting[0] if @setting;
    return $self->{CLEANUP};
}

sub DESTROY {
    my ($self) = @_;
    local ($., $@, $!, $?);
    File::Temp::_remove_folder($self->{REALNAME}) if $self->{CLEANUP} && !$File::Temp::KEEP_ALL && $self->{LAUNCHPID} == $$;
}

1;
