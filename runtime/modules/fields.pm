package fields;
use strict;
no strict 'refs';
use warnings;
use Carp ();
use Hash::Util ();

our $VERSION = '2.25';

# For each class, the flags of its fields by their number. Item 0 is the number of the first field that is its own.
our %attr;

use constant { PUBLIC => 1, PRIVATE => 2, INHERITED => 4, PROTECTED => 8 };

sub import {
    my (undef, @names) = @_;
    return unless @names;
    my $class   = caller;
    my $numbers = \%{"${class}::FIELDS"};
    my $flags   = $attr{$class} ||= [1];
    my $first   = $flags->[0];

    # A class that is loaded again declares its own fields anew.
    my $is_reload = grep { ($numbers->{$_} // 0) >= $first } @names;
    splice @$flags, $first if $is_reload;

    for my $name (@names) {
        my $known = $numbers->{$name};
        warnings::warnif(fields => "Hides field '$name' in base class") if $known && $known < $first;
        Carp::croak("Field name '$name' already in use") if $known && $known >= $first && !$is_reload;
        $numbers->{$name} = @$flags;
        push @$flags, $name =~ /^_/ ? PRIVATE : PUBLIC;
    }
    return;
}
BEGIN { warnings::register_categories('fields') }

sub inherit {
    my ($class, $base) = @_;
    my ($numbers, $base_numbers) = map { \%{"${_}::FIELDS"} } $class, $base;
    my ($flags, $base_flags) = map { $attr{$_} ||= [1] } $class, $base;
    warn "$class is inheriting from $base but already has its own fields!\n"
        . "This will cause problems.  Be sure you use base BEFORE declaring fields.\n"
        if %$numbers;

    $flags->[0] = @$base_flags;
    $flags->[$_] = ($base_flags->[$_] // 0) & PRIVATE ? PRIVATE | INHERITED : ($base_flags->[$_] // 0) | INHERITED for 1 .. $#$base_flags;
    for my $name (keys %$base_numbers) {
        my $number = $base_numbers->{$name};
        next if ($base_flags->[$number] // 0) & PRIVATE;
        Carp::croak("Inherited fields can't override existing fields") if $numbers->{$name} && $numbers->{$name} != $number;
        $numbers->{$name} = $number;
    }
    return;
}

sub _accessible_keys {
    my ($class) = @_;
    return keys %{"${class}::FIELDS"}, map { _accessible_keys($_) } @{"${class}::ISA"};
}

sub new {
    my $class = ref $_[0] || $_[0];
    my $self  = bless {}, $class;
    Hash::Util::lock_ref_keys($self, _accessible_keys($class));
    return $self;
}

sub phash { Carp::croak('Pseudo-hashes have been removed from Perl') }

1;
