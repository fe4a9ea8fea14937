const os = require('node:os');
const { failuresOf, linesOf } = require('./programs');

const OPEN = 'use Peta::FFI qw(dlopen call dlclose scan); my ($libc, $libm) = map dlopen($_), "libc.so.6", "libm.so.6";';

test('call passes and returns every type', async () => {
  expect(await linesOf(String.raw`${OPEN}
    say call($libm, "sqrt", "(d)d", 2.0);
    say call($libm, "powf", "(ff)f", 1.5, 2);
    say call($libc, "abs", "(i)i", -7);
    say call($libc, "labs", "(l)l", -9007199254740993);
    say call($libc, "strtoul", "(pPi)L", "18446744073709551615", undef, 10);
    say call($libc, "strncmp", "(ppi)i", "abc", "abd", 2);
    say call($libc, "strlen", "(p)L", "caf\xe9");
    say call($libc, "getpid", "()i") == $$;
    say call($libc, "strchr", "(pi)p", "key=value", ord "=");
    say call($libc, "strchr", "(pi)p", "key", ord "=") // "NULL";
    say scalar(() = call($libc, "srand", "(i)v", 1));
    my $buffer = "." x 12;
    call($libc, "snprintf", "(PLpid)i", $buffer, 12, "%d %.2f", 42, 2.5);
    say $buffer =~ tr/\0/|/r;
    my $memory = call($libc, "strdup", "(p)P", "held by C");
    say call($libc, "strlen", "(P)L", $memory);
    call($libc, "free", "(P)v", $memory);
    say call($libc, "rmdir", "(p)i", "absent"), " $!";
    say scan()->{"libm.so.6"} =~ m{^/.*/libm\.so\.6$};
  `)).toEqual([
    '1.4142135623731', '2.25', '7', '9007199254740993', '18446744073709551615', '0', '4', '1', '=value', 'NULL', '0', '42 2.50|....', '9',
    '-1 No such file or directory', '1',
  ]);
});

test('a mistake is a Perl error that names it', async () => {
  expect(await linesOf(OPEN + failuresOf(
    'dlopen("libabsent.so.9")',
    'call($libm, "absent", "()i")',
    'call($libm, "sqrt", "d(d)", 1)',
    'call($libm, "sqrt", "(dv)d", 1)',
    'call($libm, "sqrt", "(d)d", 1, 2)',
    'call($libm, "sqrt")',
    'call(99, "sqrt", "(d)d", 1)',
    'call($libc, "strlen", "(p)L", chr 300)',
    'call($libm, "sqrt", "(d)d", 1); dlclose($libm); call($libm, "sqrt", "(d)d", 1)',
    'dlclose($libm)',
  ))).toEqual([
    expect.stringMatching(/^Peta::FFI: cannot load library 'libabsent.so.9': .*No such file/),
    "Peta::FFI: cannot find symbol 'absent' in library 'libm.so.6'",
    expect.stringContaining("malformed signature 'd(d)' for 'sqrt'"),
    expect.stringContaining("malformed signature '(dv)d' for 'sqrt'"),
    "Peta::FFI: 'sqrt' with signature '(d)d' takes 1 argument, not 2",
    'Usage: Peta::FFI::call(library, symbol, signature, ...)',
    "Peta::FFI: '99' is not a library handle",
    'Wide character in subroutine entry',
    "Peta::FFI: the handle of library 'libm.so.6' is closed",
    "Peta::FFI: the handle of library 'libm.so.6' is closed",
  ]);
});

test('Peta::FFI::Libc', async () => {
  expect(await linesOf(String.raw`
    use Peta::FFI::Libc qw(getpid getuid getgid geteuid getegid gethostname uname strlen strerror getenv setenv unsetenv labs usleep access clock F_OK X_OK);
    sub c { my $name = shift; Peta::FFI::Libc->can($name)->(@_) }
    say join " ", getpid() == $$, c("getppid"), getuid(), geteuid(), getgid(), getegid();
    say join " ", gethostname(), (uname())[0, 2, 4];
    say join " ", strlen("four"), strerror(2), c(abs => -3), labs(-5_000_000_000), c(sleep => 0), usleep(10), clock() > 0, abs(c("time") - time) < 5;
    say join " ", setenv("COLOR", "red"), setenv("COLOR", "blue", 0), getenv("COLOR"), $ENV{COLOR}, setenv("A=B", 1), unsetenv("COLOR"), getenv("COLOR") // "unset";
    say join " ", c(mkdir => "made", 0700), access("made", X_OK), c(chmod => "made", 0750), sprintf("%o", (stat "made")[2] & 0777), c(chown => "made", -1, -1), c(rmdir => "made");
    say join " ", c(unlink => "main.pl"), access("main.pl", F_OK), $!;
    ${failuresOf('strlen()')}
  `)).toEqual([
    `1 ${process.pid} ${process.getuid()} ${process.geteuid()} ${process.getgid()} ${process.getegid()}`,
    `${os.hostname()} ${os.type()} ${os.release()} ${os.machine()}`,
    '4 No such file or directory 3 5000000000 0 0 1 1',
    '0 0 red red -1 0 unset',
    '0 0 0 750 0 0',
    '0 -1 No such file or directory',
    'Usage: Peta::FFI::Libc::strlen(string)',
  ]);
});

test('Peta::FFI::UUID', async () => {
  const ofVersion = (version) => expect.stringMatching(new RegExp(`^[\\da-f]{8}-[\\da-f]{4}-${version}[\\da-f]{3}-[89ab][\\da-f]{3}-[\\da-f]{12}$`));
  expect(await linesOf(String.raw`
    use Peta::FFI::UUID ":all";
    say for uuid_generate(), uuid_generate_random(), uuid_generate_time();
    my $raw = uuid_parse("550E8400-e29b-41d4-a716-446655440000");
    say for unpack("H*", $raw), uuid_unparse($raw), uuid_parse("x" x 36) // "undef";
    say join ",", map uuid_is_null($_), "00000000-0000-0000-0000-000000000000", "\0" x 16, uuid_generate(), "junk";
    ${failuresOf('uuid_unparse("short")')}
  `)).toEqual([
    ofVersion('[14]'), ofVersion(4), ofVersion(1), '550e8400e29b41d4a716446655440000', '550e8400-e29b-41d4-a716-446655440000', 'undef', '1,1,,',
    'Peta::FFI::UUID: uuid_unparse takes 16 bytes, not 5',
  ]);
});

test('Peta::FFI::GMP agrees with libgmp', async () => {
  const lines = await linesOf(String.raw`${OPEN}
    use Peta::FFI::GMP ();
    my $gmp = dlopen("libgmp.so.10");
    my ($out, @in) = map { my $z = call($libc, "malloc", "(L)P", 16); call($gmp, "__gmpz_init", "(P)v", $z); $z } 0 .. 2;
    my %names = (op_mul => "mul", op_div => "fdiv_q", op_mod => "mod", mmod_gmp => "fdiv_r", bgcd => "gcd", blcm => "lcm", bxor => "xor");
    srand 9;
    for (1 .. 100) {
      my @texts = map { (rand() < 0.5 ? "-" : "") . join "", 1 + int rand 9, map int rand 10, 1 .. rand 50 } 1, 2;
      call($gmp, "__gmpz_set_str", "(Ppi)i", $in[$_], $texts[$_], 10) for 0, 1;
      my ($m, $n) = map Math::GMP->new($_), @texts;
      my $base = 2 + int rand 61;
      my $result = sub { call($gmp, "__gmpz_get_str", "(PiP)p", my $text = "\0" x 400, $base, $out) };
      for my $name (sort keys %names) {
        call($gmp, "__gmpz_$names{$name}", "(PPP)v", $out, @in);
        say join " ", Peta::FFI::GMP->can($name)->($m, $n)->get_str_gmp($base), $result->();
      }
      call($gmp, "__gmpz_root", "(PPL)i", $out, $in[0], 3);
      say join " ", $m->broot(3)->get_str_gmp($base), $result->();
      say join " ", $m->jacobi($n), call($gmp, "__gmpz_jacobi", "(PP)i", @in);
      say join " ", $m->sizeinbase_gmp($base), call($gmp, "__gmpz_sizeinbase", "(Pi)L", $in[0], $base);
    }
  `);
  expect(lines).toHaveLength(1000);
  expect(lines.filter((line) => !/^(\S+) \1$/.test(line))).toEqual([]);
});

test('Math::GMP dies where libgmp would abort', async () => {
  expect(await linesOf(`use Math::GMP; my $n = Math::GMP->new(-4); ${failuresOf('my $q = $n / 0', '$n->bsqrt', 'my $p = $n ** -1', 'my $p = $n << 2**40')}`)).toEqual([
    'Illegal division by zero', 'Math::GMP: even root of a negative number', 'Math::GMP: negative exponent', 'Math::GMP: the result is too large',
  ]);
});
