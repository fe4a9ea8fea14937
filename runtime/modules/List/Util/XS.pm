package List::Util::XS;
use List::Util ();
our $VERSION = $List::Util::VERSION;
1;
