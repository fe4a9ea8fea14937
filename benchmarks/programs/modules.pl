# Modules of perl's own library, compiled as they are.
use strict;
use warnings;
use Text::Balanced 'extract_bracketed';
use Text::ParseWords 'shellwords';
use Text::Wrap 'wrap';
use Time::Local 'timegm';

my $prose = 'The quick brown fox jumps over the lazy dog again and again. ' x 40;
my $total = 0;
for my $round (1 .. 1500) {
    $total += length wrap('', '  ', $prose);
    $total += () = shellwords(q{run --name "two words" 'and more' a\ b } x 10);
    $total += length((extract_bracketed('(a [b (c) d] {e}) ' x 3, '([{'))[0]);
    $total += timegm(0, 0, 0, $_, $round % 12, 2000 + $round % 30) % 7 for 1 .. 20;
}
print "$total\n";
