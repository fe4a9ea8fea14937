package Encode::CN;
# Encode loads each of these encodings when it is first named.
use Encode ();
our $VERSION = '2.03';
1;
