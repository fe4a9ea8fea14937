#!/usr/bin/env perl2js
# Prints the most frequent words of the files that it is given.
use v5.36;
use List::Util qw(head sum0);

my %count;
while (my $line = <>) {
    $count{ lc $1 }++ while $line =~ /([[:alpha:]]{4,})/g;
}

my @ranked = sort { $count{$b} <=> $count{$a} or $a cmp $b } keys %count;
printf "%5d %s\n", $count{$_}, $_ for head 5, @ranked;
say sum0(values %count), ' words of four letters or more';
