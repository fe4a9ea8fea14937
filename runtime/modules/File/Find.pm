package File::Find;
use strict;
use warnings;
use warnings::register;
use Cwd ();
use Exporter 'import';
use File::Basename ();
use File::Spec ();
use Scalar::Util ();

our $VERSION = '1.44';
our @EXPORT  = qw(find finddepth);
our ($name, $dir, $fullname, $prune, $topdir, $topdev, $topino, $topmode, $topnlink);
our $dont_use_nlink  //= 1;
our $current_dir     = File::Spec->curdir;
our $skip_pattern    = qr/^\.{1,2}\z/;
our $untaint_pattern = qr|^([-+@\w./]+)$|;

my %IS_OPTION = map { ($_ => 1) } qw(
    wanted bydepth preprocess postprocess follow follow_fast follow_skip dangling_symlinks no_chdir untaint untaint_pattern untaint_skip
);

sub _enter {
    my ($walk, $folder) = @_;
    return $walk->{no_chdir} || chdir($folder =~ m{\A/} ? $folder : "$walk->{start}/$folder");
}

sub _report {
    my ($walk, $folder, $path, $base) = @_;
    ($dir, $name, $_, $prune) = ($folder, $path, $walk->{no_chdir} ? $path : $base, 0);
    if ($walk->{follows}) {
        $fullname = -e $_ ? Cwd::abs_path($_) : undef;
        lstat $_;
    }
    # The block lets the callback say `next`.
    { $walk->{wanted}->() }
}

# When links are followed: whether the file that was just examined has been seen before.
sub _is_repeat {
    my ($walk, $path) = @_;
    my ($is_folder, $identity) = (-d _, join ':', (CORE::stat _)[ 0, 1 ]);
    return 0 if (!$is_folder && !$walk->{follow}) || !$walk->{seen}{$identity}++;
    my ($skip, $place) = ($walk->{follow_skip} // 1, File::Spec->rel2abs($path, $walk->{start}));
    die "$place is a recursive symbolic link" if $skip < 2 && $walk->{active}{$identity};
    die "$place encountered a second time"    if $skip < ($is_folder ? 2 : 1);
    return 1;
}

sub _note_dangling {
    my ($walk, $base, $folder, $path) = @_;
    my $handler = $walk->{dangling_symlinks} or return;
    if (ref $handler eq 'CODE') { $handler->($base, $folder) }
    else                        { warnings::warnif("$path is a dangling symbolic link\n") }
}

# Reports the files of a folder, and gives the names of its subfolders.
sub _report_files {
    my ($walk, $path, $prefix, @names) = @_;
    my @subfolders;
    for my $base (@names) {
        next if $base =~ $skip_pattern || $base eq '.' || $base eq '..';
        my $reachable = $walk->{no_chdir} ? "$prefix$base" : $base;
        my $is_repeat;
        if    (!$walk->{follows}) { lstat $reachable }
        elsif (stat $reachable)   { $is_repeat = _is_repeat($walk, "$prefix$base") }
        else                      { _note_dangling($walk, $base, $prefix, "$prefix$base") }
        if (!$is_repeat && -d _) { push @subfolders, $base }
        else                     { _report($walk, $path, "$prefix$base", $base) }
    }
    return @subfolders;
}

# The working directory is `parent` before and after. For the top folder, that is the folder itself.
sub _visit {
    my ($walk, $parent, $path, $base) = @_;
    no warnings 'recursion';
    if (!$walk->{bydepth}) {
        _report($walk, $parent, $path, $base);
        return if $prune;
    }
    return warnings::warnif("Can't cd to ($parent/) $base: $!\n") if !_enter($walk, $path);
    if (opendir my $folder, $walk->{no_chdir} ? $path : '.') {
        my @names = readdir $folder;
        closedir $folder;
        local $walk->{active}{ $walk->{follows} ? join ':', (stat($walk->{no_chdir} ? $path : '.'))[ 0, 1 ] : '' } = 1;
        $dir   = $path;
        @names = $walk->{preprocess}->(@names) if $walk->{preprocess} && !$walk->{follows};
        my $prefix = $path eq '/' ? $path : "$path/";
        for my $subfolder (_report_files($walk, $path, $prefix, @names)) { _visit($walk, $path, "$prefix$subfolder", $subfolder) }
        if ($walk->{postprocess} && !$walk->{follows}) {
            ($dir, $name, $_) = ($path, $path, '.');
            $walk->{postprocess}->();
        }
    }
    else { warnings::warnif("Can't opendir($path): $!\n") }
    _enter($walk, $parent) or die "Can't cd to $parent: $!\n";
    _report($walk, $parent, $path, $base) if $walk->{bydepth};
}

sub _visit_top {
    my ($walk, $top) = @_;
    ($topdev, $topino, $topmode, $topnlink) = $walk->{follows} ? stat $top : lstat $top;
    $topdir = $top = $top =~ s{(?<=.)/\z}{}sr;
    if (!defined $topnlink) {
        return -l $top ? _note_dangling($walk, $top, $walk->{start}, $top) : warnings::warnif("Can't stat $top: $!\n");
    }
    return if $walk->{follows} && _is_repeat($walk, $top);
    my $is_folder = -d _;
    my ($base, $folder) = $is_folder ? ('.', $top) : File::Basename::fileparse($top);
    return warnings::warnif("Can't cd to $folder: $!\n") if !_enter($walk, $folder);
    if ($is_folder) { _visit($walk, $top, $top, $base) }
    else            { _report($walk, $folder, "$folder$base", $base) }
    $walk->{no_chdir} or chdir $walk->{start} or die "Can't cd to $walk->{start}: $!\n";
}

sub _find {
    my ($given, $defaults, @tops) = @_;
    require Carp;
    my $walk = ref $given eq 'HASH' ? { %$given, %$defaults } : { wanted => $given, %$defaults };
    my @unknown = sort grep { !$IS_OPTION{$_} } keys %$walk;
    warn "Invalid option(s): @unknown" if @unknown;
    Carp::croak('no &wanted subroutine given') if !ref $walk->{wanted} || (ref $walk->{wanted}) =~ /\A(?:SCALAR|ARRAY|HASH|REF)\z/;
    Carp::croak('invalid top directory')       if grep { !defined } @tops;
    @$walk{qw(start follows)} = (Cwd::getcwd(), $walk->{follow} || $walk->{follow_fast});
    local ($name, $dir, $fullname, $prune, $topdir, $topdev, $topino, $topmode, $topnlink, $_);
    for my $top (@tops) { _visit_top($walk, "$top") }
    return;
}

sub find      { _find(shift, {}, @_) }
sub finddepth { _find(shift, { bydepth => 1 }, @_) }

1;
