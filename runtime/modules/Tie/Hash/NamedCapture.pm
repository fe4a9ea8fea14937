package Tie::Hash::NamedCapture;
use strict;
use warnings;

our $VERSION = '0.13';

# Nothing here runs a match, so the caller's last one stays in view. An object refers to whether it shows all groups, as %- does.

sub flags { (0x100, 0x200) }

sub TIEHASH {
    my ($class, %options) = @_;
    my $shows_all = $options{all} ? 1 : 0;
    return bless \$shows_all, $class;
}

sub FETCH {
    _usage('FETCH', '$key') if @_ != 2;
    return re::regname($_[1], ${ $_[0] });
}

sub EXISTS {
    _usage('EXISTS', '$key') if @_ != 2;
    return defined re::regname($_[1], ${ $_[0] });
}

sub FIRSTKEY {
    _usage('FIRSTKEY', '') if @_ != 1;
    return (re::regnames(${ $_[0] }))[0];
}

sub NEXTKEY {
    _usage('NEXTKEY', '$lastkey') if @_ != 2;
    my @names = re::regnames(${ $_[0] });
    1 while @names && shift(@names) ne $_[1];
    return $names[0];
}

sub SCALAR {
    _usage('SCALAR', '') if @_ != 1;
    return scalar grep {defined} re::regnames(${ $_[0] });
}

sub STORE  { @_ == 3 ? _read_only() : _usage('STORE',  '$key, $value') }
sub DELETE { @_ == 2 ? _read_only() : _usage('DELETE', '$key') }
sub CLEAR  { @_ == 1 ? _read_only() : _usage('CLEAR',  '') }

sub _usage     { _fail("Usage: Tie::Hash::NamedCapture::$_[0]($_[1])") }
sub _read_only { _fail('Modification of a read-only value attempted') }

sub _fail {
    my (undef, $file, $line) = caller 1;
    die "$_[0] at $file line $line.\n";
}

1;
