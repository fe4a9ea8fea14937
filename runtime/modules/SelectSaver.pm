package SelectSaver;
use strict;
use Carp ();
use Symbol ();

our $VERSION = '1.02';

sub new {
    Carp::croak('usage: SelectSaver->new( [FILEHANDLE] )') if @_ < 1 || @_ > 2;
    my ($class, @handle) = @_;
    my $previous = select;
    select Symbol::qualify($handle[0], scalar caller) if @handle;
    return bless \$previous, $class;
}

sub DESTROY { select ${ $_[0] } }

1;
