# Nested arrays of floats.
use strict;
use warnings;

my $size = 260;
my @left  = map { my $row = $_; [ map { ($row * $_) % 7 / 3 } 0 .. $size - 1 ] } 0 .. $size - 1;
my @right = map { my $row = $_; [ map { ($row + $_) % 5 - 2 } 0 .. $size - 1 ] } 0 .. $size - 1;
my @product;
for my $i (0 .. $size - 1) {
    for my $j (0 .. $size - 1) {
        my $sum = 0;
        $sum += $left[$i][$_] * $right[$_][$j] for 0 .. $size - 1;
        $product[$i][$j] = $sum;
    }
}
printf "%.3f\n", $product[17][42] + $product[-1][-2];
