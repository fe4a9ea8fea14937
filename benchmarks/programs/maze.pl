# A breadth-first search, with a queue and computed hash keys.
use strict;
use warnings;

my $size     = 600;
my %distance = ('0,0' => 0);
my @queue    = ([ 0, 0 ]);
while (my $cell = shift @queue) {
    my ($x, $y) = @$cell;
    for my $step ([ 1, 0 ], [ 0, 1 ], [ -1, 0 ], [ 0, -1 ]) {
        my ($nx, $ny) = ($x + $step->[0], $y + $step->[1]);
        next if $nx < 0 || $ny < 0 || $nx >= $size || $ny >= $size || ($nx * 7 + $ny * 13) % 11 == 3;
        next if exists $distance{"$nx,$ny"};
        $distance{"$nx,$ny"} = $distance{"$x,$y"} + 1;
        push @queue, [ $nx, $ny ];
    }
}
my $sum = 0;
$sum += $_ for values %distance;
print scalar(keys %distance), " $sum\n";
