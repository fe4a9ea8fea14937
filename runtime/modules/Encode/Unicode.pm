package Encode::Unicode;
# Encode loads each of these encodings when it is first named.
use Encode ();
our $VERSION = '2.20';
1;
