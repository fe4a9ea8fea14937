package Encode::Alias;
use strict;
use warnings;
use Encode ();
use Exporter 'import';

our $VERSION = '2.25';
our @EXPORT  = qw(define_alias find_alias);

# The aliases that programs define, newest first. They come before the standard ones, which Encode itself knows.
my @aliases;
my $uses_standard = 1;
our %resolving;

sub define_alias {
    while (@_) {
        my $alias = shift;
        unshift @aliases, [ $alias, ref $alias eq 'CODE' ? undef : shift ];
    }
    return;
}

sub _target {
    my ($name, $alias, $target) = @_;
    return $alias->($name) if ref $alias eq 'CODE';
    return lc $name eq lc $alias ? $target : undef unless ref $alias;
    return undef                                   unless $name =~ $alias;
    local $@;
    return ref $target ? $target : eval $target;
}

sub find_alias {
    my (undef, $name) = @_;
    return undef if $resolving{$name};
    local $resolving{$name} = 1;
    for my $entry (@aliases) {
        my $target = _target($name, @$entry) // next;
        return Encode::find_encoding($target) // next;
    }
    return $uses_standard ? Encode::_standard_alias($name) : undef;
}

sub undef_aliases { @aliases = (); $uses_standard = 0; return }
sub init_aliases  { @aliases = (); $uses_standard = 1; return }

1;
