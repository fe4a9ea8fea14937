package JS;
our $VERSION = '1.0';

package JS::Object;

# The parenthesis keeps these subs from hiding a JavaScript method.
use overload
    '""'     => \&{'JS::Object::(string'},
    '&{}'    => \&{'JS::Object::(code'},
    'bool'   => sub { 1 },
    fallback => 1;

sub AUTOLOAD {
    my $object = shift;
    JS::call($object, substr($AUTOLOAD, length 'JS::Object::'), @_);
}

sub DESTROY { }

1;
