package File::Path;
use strict;
use Cwd ();
use Exporter ();
use File::Basename ();
use File::Spec ();

our $VERSION   = '2.18';
our @ISA       = ('Exporter');
our @EXPORT    = qw(mkpath rmtree);
our @EXPORT_OK = qw(make_path remove_tree);

sub _carp  { require Carp; goto &Carp::carp }
sub _croak { require Carp; goto &Carp::croak }

sub _describe {
    my ($message, $path) = @_;
    return (defined $path ? "$message for $path" : $message) . ": $!";
}

# Adds to the caller's list of errors if it has one, or else warns.
sub _error {
    my ($options, $message, $path) = @_;
    return _carp(_describe($message, $path)) if !$options->{error};
    push @{ ${ $options->{error} } }, { $path // '' => $! ? "$message: $!" : $message };
}

sub _ends_in_options { @_ && ref $_[-1] && builtin::reftype($_[-1]) eq 'HASH' && !builtin::blessed($_[-1]) }

sub _known_options {
    my ($given, $function, @known) = @_;
    my %unknown = %$given;
    my %options = map { ($_ => delete $unknown{$_}) } grep { exists $given->{$_} } @known;
    _carp("Unrecognized option(s) passed to $function: @{[ sort keys %unknown ]}") if %unknown;
    ${ $options{$_} } = [] for grep { $options{$_} } qw(error result);
    return \%options;
}

sub _resolve_owner {
    my ($options) = @_;
    my ($user, $group) = ($options->{uid} // $options->{user} // $options->{owner}, $options->{group});
    local $! = 0;
    my $uid = !defined $user  || $user  =~ /\A\d+\z/ ? $user  : getpwnam $user;
    my $gid = !defined $group || $group =~ /\A\d+\z/ ? $group : getgrnam $group;
    _error($options, "unable to map $user to a uid, ownership not changed")        if defined $user  && !defined $uid;
    _error($options, "unable to map $group to a gid, group ownership not changed") if defined $group && !defined $gid;
    $options->{ids} = [ $uid // -1, $gid // -1 ] if defined($uid // $gid);
}

sub _make {
    my ($options, $path) = @_;
    return if !length $path || -d $path;
    my $parent  = File::Basename::dirname($path);
    my @created = $parent eq $path ? () : _make($options, $parent);
    print "mkdir $path\n" if $options->{verbose};
    if (!mkdir $path, $options->{mask} // $options->{mode} // 0777) {
        my $errno = $! + 0;
        return @created if -d $path;
        $! = $errno;
        _croak("mkdir $path: $!") if !$options->{error};
        push @{ ${ $options->{error} } }, { $path => "$!" };
        return @created;
    }
    my $ids = $options->{ids};
    _error($options, "Cannot change ownership of $path to $ids->[0]:$ids->[1]") if $ids && !chown @$ids, $path;
    _error($options, "Cannot change permissions of $path to $options->{chmod}") if defined $options->{chmod} && !chmod $options->{chmod}, $path;
    return (@created, $path);
}

sub make_path { mkpath(&_ends_in_options ? @_ : (@_, {})) }

sub mkpath {
    my ($options, @paths);
    if (&_ends_in_options) {
        $options = _known_options(pop, 'mkpath() or make_path()', qw(chmod error group mask mode owner uid user verbose));
        @paths   = @_;
        _resolve_owner($options);
    }
    else {
        $options = { verbose => $_[1], mode => $_[2] };
        @paths   = UNIVERSAL::isa($_[0], 'ARRAY') ? @{ $_[0] } : $_[0];
    }
    my @created = map { _make($options, $_) } @paths;
    return @created;
}

sub _identity { join ':', (stat $_[0])[ 0, 1 ] }

# Goes through a handle on the folder that was examined, so that a symbolic link swapped in cannot redirect it.
sub _set_mode {
    my ($name, $identity, $mode) = @_;
    local $!;
    open my $folder, '<', $name or return 0;
    return _identity($folder) eq $identity && chmod $mode, $folder;
}

# Works from inside the folder, for the same reason.
sub _empty_folder {
    my ($options, $name, $shown, $identity) = @_;
    my $outer = Cwd::getcwd();
    if (!chdir $name) {
        _error($options, 'cannot chdir to child', $shown);
        return undef;
    }
    _croak("directory $shown changed before chdir, aborting.") if _identity('.') ne $identity;
    my $count = 0;
    if (opendir my $folder, '.') { $count += _remove($options, $_, "$shown/$_") for File::Spec->no_upwards(readdir $folder) }
    else                         { _error($options, 'cannot opendir', $shown) }
    chdir($name eq $shown ? $outer : '..') or _croak("cannot chdir to $outer from $shown: $!, aborting.");
    return $count;
}

sub _remove {
    my ($options, $name, $shown, $keeps_root) = @_;
    my ($device, $inode, $mode) = lstat $name or return 0;
    my ($is_folder, $is_link, $count) = (-d _, -l _, 0);
    if ($is_folder) {
        my ($place, $identity) = (_identity('.'), "$device:$inode");
        my $is_opened_up =
            !$options->{safe} && ($mode & 0700) != 0700 && _set_mode($name, $identity, $mode & 07777 | 0700);
        $count = _empty_folder($options, $name, $shown, $identity) // return 0;
        _croak("previous directory changed before entering $shown, aborting.") if _identity('.') ne $place;
        _set_mode($name, $identity, $mode & 07777) if $is_opened_up;
        return $count if $keeps_root;
    }
    if ($options->{safe} && !$is_link && !-w $name) {
        print "skipped $name\n" if $options->{verbose};
        return $count;
    }
    print $is_folder ? "rmdir $name\n" : "unlink $shown\n" if $options->{verbose};
    if (!($is_folder ? rmdir $name : unlink $name)) {
        _error($options, $is_folder ? 'cannot remove directory' : 'cannot unlink file', $shown);
        return $count;
    }
    push @{ ${ $options->{result} } }, $name if $options->{result};
    return $count + 1;
}

# The form in which paths compare on Windows.
sub _slash_lc { lc($_[0]) =~ tr{\\}{/}r }

sub _remove_root {
    my ($options, $path, $here) = @_;
    my $real = -l $path ? undef : Cwd::abs_path($path);
    ($real, $here) = map { _slash_lc($_) } $real, $here if $^O eq 'MSWin32' && defined $real;
    my $holds_cwd = defined $real && index("$here/", $real =~ s{/?\z}{/}r) == 0;
    if ($holds_cwd && !($here eq $real && $options->{keep_root})) {
        local $! = 0;
        _error($options, "cannot remove path when cwd is $here", $path);
        return 0;
    }
    $path =~ s{(?<=.)/+\z}{}s;
    return _remove($options, $path, $path, $options->{keep_root});
}

sub remove_tree { rmtree(&_ends_in_options ? @_ : (@_, {})) }

sub rmtree {
    my ($options, @paths);
    if (&_ends_in_options) {
        $options = _known_options(pop, 'remove_tree()', qw(error keep_root result safe verbose));
        @paths   = @_;
    }
    elsif (length $_[0]) {
        $options = { verbose => $_[1], safe => $_[2] };
        @paths   = UNIVERSAL::isa($_[0], 'ARRAY') ? @{ $_[0] } : $_[0];
    }
    else {
        _carp("No root path(s) specified\n");
        return 0;
    }
    my $here = Cwd::getcwd();
    if (!defined $here) {
        _error($options, 'cannot fetch initial working directory');
        return 0;
    }
    my $count = 0;
    $count += _remove_root($options, "$_", $here) for grep { length } @paths;
    return $count;
}

1;
