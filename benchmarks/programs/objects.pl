# A binary heap of objects, with accessors, overloading and exceptions.
use strict;
use warnings;

package Task {
    use overload '<=>' => sub { $_[0]->priority <=> $_[1]->priority }, '""' => sub { $_[0]{name} };
    sub new { my ($class, %fields) = @_; return bless {%fields}, $class }
    sub priority { my $self = shift; return $self->{priority} }
    sub run { my $self = shift; die "skipped\n" if $self->{priority} % 50 == 0; return length "$self" }
}

package Heap {
    sub new { bless { items => [] }, shift }
    sub size { scalar @{ $_[0]{items} } }
    sub insert {
        my ($self, $item) = @_;
        my $items = $self->{items};
        my $at    = push(@$items, $item) - 1;
        while ($at > 0 && $items->[ ($at - 1) >> 1 ] > $item) { $items->[$at] = $items->[ ($at - 1) >> 1 ]; $at = ($at - 1) >> 1 }
        $items->[$at] = $item;
    }
    sub take {
        my ($self) = @_;
        my $items = $self->{items};
        my ($top, $last, $at) = ($items->[0], pop(@$items), 0);
        while ((my $child = 2 * $at + 1) < @$items) {
            $child++ if $child + 1 < @$items && $items->[ $child + 1 ] < $items->[$child];
            last if $last <= $items->[$child];
            ($items->[$at], $at) = ($items->[$child], $child);
        }
        $items->[$at] = $last if @$items;
        return $top;
    }
}

my ($heap, $total) = (Heap->new, 0);
$heap->insert(Task->new(name => "task $_", priority => $_ * 7919 % 10007)) for 1 .. 50_000;
while ($heap->size) { my $task = $heap->take; $total += eval { $task->run } // -1 }
print "$total\n";
