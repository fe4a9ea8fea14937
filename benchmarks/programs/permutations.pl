# Swaps, slices and reversals of a small array.
use strict;
use warnings;

my ($most, @order) = (0, 0 .. 8);
sub flips {
    my @deck  = @_;
    my $count = 0;
    while (my $top = $deck[0]) { @deck[ 0 .. $top ] = reverse @deck[ 0 .. $top ]; $count++ }
    return $count;
}
sub permute {
    my ($from) = @_;
    if ($from == $#order) { my $count = flips(@order); $most = $count if $count > $most; return }
    for my $i ($from .. $#order) {
        @order[ $from, $i ] = @order[ $i, $from ];
        permute($from + 1);
        @order[ $from, $i ] = @order[ $i, $from ];
    }
}
permute(0);
print "$most\n";
