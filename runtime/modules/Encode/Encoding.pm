package Encode::Encoding;
use strict;
use warnings;
use Carp   ();
use Encode ();

our $VERSION = '2.08';

sub Define {
    my ($invocant, $name, @aliases) = @_;
    return Encode::define_encoding(ref $invocant ? $invocant : bless({ Name => $name }, $invocant), $name, @aliases);
}

sub name        { $_[0]{Name} }
sub mime_name   { Encode::_mime_name($_[0]->name) }
sub renewed     { $_[0]{renewed} || 0 }
sub renew       { bless { %{ $_[0] }, renewed => $_[0]->renewed + 1 }, ref $_[0] }
sub needs_lines {0}
sub perlio_ok   {1}
sub toUnicode   { shift->decode(@_) }
sub fromUnicode { shift->encode(@_) }
sub encode      { Carp::croak((ref $_[0] || $_[0]) . '->encode() not defined!') }
sub decode      { Carp::croak((ref $_[0] || $_[0]) . '->decode() not defined!') }

1;
