package Compress::Raw::Zlib;
use strict;
use Carp ();

# Options are named in any case, with or without a dash, in a list or a hash.
sub _options {
    my ($function, $defaults, @given) = @_;
    @given = %{ $given[0] } if @given == 1 && ref $given[0] eq 'HASH';
    Carp::croak("${function}: Expected even number of parameters, got " . @given) if @given % 2;
    my %options = %$defaults;
    my @unknown;
    while (my ($key, $value) = splice @given, 0, 2) {
        my $name = lc $key =~ s/\A-//r;
        if (exists $options{$name}) { $options{$name} = $value // $options{$name} }
        else                        { push @unknown, $key =~ s/\A-//r }
    }
    Carp::croak("${function}: unknown key value(s) @unknown") if @unknown;
    Carp::croak("${function}: Bufsize must be >= 1, you specified $options{bufsize}") if ($options{bufsize} // 1) < 1;
    return %options;
}

my %FLAG_OF = (
    appendoutput => FLAG_APPEND, crc32 => FLAG_CRC, adler32 => FLAG_ADLER, consumeinput => FLAG_CONSUME_INPUT, limitoutput => FLAG_LIMIT_OUTPUT,
);

sub _flags {
    my (%options) = @_;
    my $flags = 0;
    $flags |= $FLAG_OF{$_} for grep { $options{$_} } keys %FLAG_OF;
    return $flags;
}

# WANT_GZIP and WANT_GZIP_OR_ZLIB alone mean the largest window.
sub _window { $_[0] > 0 && !($_[0] & MAX_WBITS) ? $_[0] + MAX_WBITS : $_[0] }

my %COMMON = (appendoutput => 0, crc32 => 0, adler32 => 0, bufsize => 4096, windowbits => MAX_WBITS, dictionary => '');

sub Compress::Raw::Zlib::Deflate::new {
    my (undef, @given) = @_;
    my %defaults = (%COMMON, level => Z_DEFAULT_COMPRESSION, method => Z_DEFLATED, memlevel => MAX_MEM_LEVEL, strategy => Z_DEFAULT_STRATEGY);
    my %options  = _options('Compress::Raw::Zlib::Deflate::new', \%defaults, @given);
    $options{windowbits} = _window($options{windowbits});
    return _deflateInit(_flags(%options), @options{qw(level method windowbits memlevel strategy bufsize dictionary)});
}

sub Compress::Raw::Zlib::Inflate::new {
    my (undef, @given) = @_;
    my %options = _options('Compress::Raw::Zlib::Inflate::new', { %COMMON, consumeinput => 1, limitoutput => 0 }, @given);
    return _inflateInit(_flags(%options), _window($options{windowbits}), @options{qw(bufsize dictionary)});
}

sub Compress::Raw::Zlib::InflateScan::new { Carp::croak('perl2js does not support Compress::Raw::Zlib::InflateScan') }

sub Compress::Raw::Zlib::deflateStream::deflateParams {
    my ($stream, @given) = @_;
    my %options = _options('Compress::Raw::Zlib::deflateParams', { level => undef, strategy => undef, bufsize => undef }, @given);
    my @values  = @options{qw(level strategy bufsize)};
    my $changes = (defined $values[0] ? 1 : 0) + (defined $values[1] ? 2 : 0) + (defined $values[2] ? 4 : 0);
    Carp::croak('Compress::Raw::Zlib::deflateParams needs Level and/or Strategy') if !$changes;
    return $stream->_deflateParams($changes, @values);
}

1;
