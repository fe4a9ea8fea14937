package File::Basename;
use strict;

our $Fileparse_igncase;

sub fileparse {
    my ($path, @patterns) = @_;
    if (!defined $path) {
        require Carp;
        Carp::croak('fileparse(): need a valid pathname');
    }
    my ($folder, $name) = _split_path($path);
    my $suffix = '';
    for my $pattern (@patterns) {
        my $flags = $Fileparse_igncase ? '(?i)' : '';
        $suffix = $1 . $suffix if $name =~ s/$flags($pattern)$//s;
    }
    return wantarray ? ($name, $folder, $suffix) : $name;
}

1;
