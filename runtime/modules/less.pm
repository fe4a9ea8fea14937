package less;
use strict;
use warnings;

our $VERSION = '0.03';

sub stash_name { $_[0] }

sub import {
    my ($class, @wishes) = @_;
    my $key = $class->stash_name;
    my %wanted = map { $_ => 1 } split(' ', $^H{$key} // ''), @wishes ? @wishes : 'please';
    $^H{$key} = join ' ', sort keys %wanted;
    return;
}

sub unimport {
    my ($class, @wishes) = @_;
    my $key = $class->stash_name;
    my %dropped = map { $_ => 1 } @wishes;
    my @kept = @wishes ? grep { !$dropped{$_} } split ' ', $^H{$key} // '' : ();
    if (@kept) { $^H{$key} = "@kept" }
    else       { delete $^H{$key} }
    return;
}

sub of {
    my ($class, @asked) = @_;
    return unless defined wantarray;
    my @wanted = split ' ', ((caller 0)[10] // {})->{ $class->stash_name } // '';
    return @wanted unless @asked;
    my %wanted = map { $_ => 1 } @wanted;
    return !!grep { $wanted{$_} } @asked;
}

1;
