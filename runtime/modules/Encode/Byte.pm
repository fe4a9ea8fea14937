package Encode::Byte;
# Encode loads each of these encodings when it is first named.
use Encode ();
our $VERSION = '2.04';
1;
