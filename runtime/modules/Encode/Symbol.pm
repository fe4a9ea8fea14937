package Encode::Symbol;
# Encode loads each of these encodings when it is first named.
use Encode ();
our $VERSION = '2.02';
1;
