package File::Basename;
use strict;

sub fileparse {
    my ($path, @patterns) = @_;
    if (!defined $path) {
        require Carp;
        Carp::croak('fileparse(): need a valid pathname');
    }
    my ($folder, $name) = _split_path($path);
    my $suffix = '';
    for my $pattern (@patterns) {
        $suffix = $1 . $suffix if $name =~ s/($pattern)$//s;
    }
    return wantarray ? ($name, $folder, $suffix) : $name;
}

1;
