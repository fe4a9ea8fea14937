# Splitting, substituting, formatting and printing lines.
use strict;
use warnings;

my @lines = map { join ',', $_, "  Name$_ Surname" . $_ % 97 . ' ', $_ % 13, $_ * 1.25, "user$_\@example.org" } 1 .. 40_000;
open my $out, '>', '/dev/null' or die $!;
my (%by_group, $length);
for (1 .. 8) {
    for my $line (@lines) {
        my ($id, $name, $group, $amount, $mail) = split /,/, $line;
        $name =~ s/^\s+|\s+$//g;
        my ($user) = $mail =~ /^([^@]+)@/;
        $by_group{$group}{total} += $amount;
        my $text = sprintf "%-20s %8.2f %s", uc $name, $amount, ucfirst $user;
        $text =~ tr/A-Z/a-z/;
        $length += length $text;
        print {$out} "$id: $text\n";
    }
}
print "$length $by_group{3}{total}\n";
