// A shipped sub that is given the wrong arguments must die as Perl code does. A JavaScript exception ends the program.
const { perl2js } = require('../fixtures');
const { projectWith } = require('../projects');

const PROGRAM = String.raw`
no strict 'refs';
$SIG{__WARN__} = sub { };
my @packages = @ARGV;
eval "require $_" for @packages;
my @subs = grep { defined &$_ && !/store|::dump$|delete_package|::export/ }
    map { my $package = $_; map "$package\::$_", sort keys %{"$package\::"} } @packages;
our $class;
my @makers = map eval "sub { $_ }", 'undef', '"constructor"', '-1e10', '[]', '{}', '\1', 'sub { 1 }',
    'bless [], $class', '$class =~ /^B::/ ? B::svref_2object({}) : $class';
for my $name (@subs) {
    $class = $name =~ s/::[^:]*$//r;
    for my $makers ([], map { my $first = $_; [$first], map [ $first, $_ ], @makers } @makers) {
        local @INC = @INC;
        package Caller;
        eval { my @results = &$name(map $_->(), @$makers) };
    }
}
print scalar @subs;
`;

test.each([
  'Carp Exporter Data::Dumper List::Util Scalar::Util Sub::Util Hash::Util Storable Clone Symbol DynaLoader UNIVERSAL',
  'Encode Encode::XS Encode::Alias Encode::Encoding Digest::MD5 Digest::SHA MIME::Base64 Unicode::Normalize',
  'B B::IV B::AV B::CV B::GV B::Deparse version charnames re constant overload warnings feature base mro Time::Piece',
  'Math::GMP Hash::Util',
])('wrong arguments raise only Perl errors in %s', async (packages) => {
  const cwd = projectWith({ 'main.pl': PROGRAM });
  const { status, stdout, stderr } = await perl2js(['run', 'main.pl', ...packages.split(' ')], { cwd });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(Number(stdout)).toBeGreaterThan(80);
});
