# Edit distances: substr, small arrays and List::Util.
use strict;
use warnings;
use List::Util 'min';

sub distance {
    my ($from, $to) = @_;
    my @previous = 0 .. length $to;
    for my $i (1 .. length $from) {
        my @current = ($i);
        for my $j (1 .. length $to) {
            my $cost = substr($from, $i - 1, 1) eq substr($to, $j - 1, 1) ? 0 : 1;
            push @current, min($previous[$j] + 1, $current[-1] + 1, $previous[ $j - 1 ] + $cost);
        }
        @previous = @current;
    }
    return $previous[-1];
}

my $seed = 1;
sub random { $seed = ($seed * 1103515245 + 12345) % 2147483648; return int($seed / 65536) % $_[0] }
my @words = map { join '', map { chr(97 + random(6)) } 1 .. 30 } 1 .. 70;
my $total = 0;
for my $first (@words) { $total += distance($first, $_) for @words }
$total += random(10) for 1 .. 1_000_000;
print "$total\n";
