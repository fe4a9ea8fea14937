package IO::Dir;
use strict;
use Carp ();
use Exporter ();
use File::Spec ();
use File::stat ();
use IO::File ();
use Symbol ();

our $VERSION   = '1.55';
our @ISA       = ('Exporter');
our @EXPORT_OK = ('DIR_UNLINK');

# It adds no method that is needed, so this works where perl's library is not installed.
{ local ($@, $!, $SIG{__DIE__}); unshift @ISA, 'Tie::Hash' if eval { require Tie::Hash } }

sub DIR_UNLINK () { 1 }

sub new {
    my ($class, @path) = @_;
    Carp::croak('usage: IO::Dir->new([DIRNAME])') if @path > 1;
    my $self = Symbol::gensym();
    return undef if @path && !IO::Dir::open($self, @path);
    return bless $self, $class;
}

sub open {
    Carp::croak('usage: $dh->open(DIRNAME)') if @_ != 2;
    my ($self, $path) = @_;
    opendir $self, $path or return undef;
    ${*$self}{io_dir_path} = $path;
    return 1;
}

sub _expect {
    my ($usage, undef, @arguments) = @_;
    Carp::croak("usage: \$dh->$usage") if @arguments != ($usage =~ /\(\)/ ? 0 : 1);
}

sub close  { _expect('close()',   @_); closedir $_[0] }
sub read   { _expect('read()',    @_); readdir $_[0] }
sub seek   { _expect('seek(POS)', @_); seekdir $_[0], $_[1] }
sub tell   { _expect('tell()',    @_); telldir $_[0] }
sub rewind { _expect('rewind()',  @_); rewinddir $_[0] }

sub DESTROY {
    local ($., $@, $!, $?);
    no warnings;
    closedir $_[0];
}

sub TIEHASH {
    my ($class, $path, $options) = @_;
    my $self = $class->new($path) or return undef;
    ${*$self}{io_dir_unlink} = ($options // 0) & DIR_UNLINK;
    return $self;
}

sub _path_of { File::Spec->catfile(${ *{ $_[0] } }{io_dir_path}, $_[1]) }

sub FIRSTKEY { $_[0]->rewind; scalar $_[0]->read }
sub NEXTKEY  { scalar $_[0]->read }
sub EXISTS   { -e &_path_of }
sub FETCH    { File::stat::lstat(&_path_of) }

sub STORE {
    my ($path, $times) = (&_path_of, $_[2]);
    IO::File->new($path, IO::File::O_CREAT | IO::File::O_RDWR) if !-e $path;
    utime +(ref $times ? @$times[ 0, 1 ] : ($times, $times)), $path;
}

sub DELETE {
    return 0 if !${ *{ $_[0] } }{io_dir_unlink};
    my $path = &_path_of;
    return -d $path ? rmdir $path : unlink $path;
}

sub CLEAR { $_[0]->DELETE($_) for File::Spec->no_upwards($_[0]->FIRSTKEY, $_[0]->read) }

1;
