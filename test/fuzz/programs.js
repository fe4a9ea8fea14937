// Whole programs, in which the same scalars are read and written under several names: as elements, through references, as
// loop variables, as arguments, in closures and from hooks. Each is a package, and prints one line.
//
// They keep clear of what perl leaves undefined, and of the differences in docs/compatibility.md. So an element that leaves
// its container is kept alive, nothing depends on the order of a hash, and a hook that changes anything runs only in a
// statement of its own.
const { seeded } = require('./random');

/** A form is filled in from left to right. Each hole in capitals is a key of `FORMS`, of the scope, or of `HOLES`. */
const FORMS = {
  VALUE: [
    ...['PLACE', 'PLACE', 'PLACE', 'PLACE', 'DIGIT', '(VALUE + VALUE)', '(VALUE - VALUE)', '(VALUE * VALUE % 97)', '(VALUE * DIGIT + VALUE)'],
    ...['((VALUE * 1103515245 + VALUE) % 1009)', '(VALUE < VALUE ? VALUE : VALUE)', '(VALUE || VALUE)', '(VALUE // VALUE)', 'int(VALUE / 2)'],
    ...['length(VALUE . "-" . VALUE)', 'scalar(ARRAY)', '(PLACE = DIGIT)', '(PLACE += DIGIT)', '(++PLACE)', '(PLACE++ + 0)', 'CALL', 'CALL'],
    ...['(0 + do { SIMPLE; VALUE })', 'scalar(grep { TEST } LIST)', '(0 + (LIST, 1)[0])', '($#{+REF} + 1)', 'QUIET_HOOK', 'abs(VALUE)', '(VALUE & 7)'],
    ...['length(TEXT)', 'ord(substr(TEXT, INDEX))', 'index(TEXT, VALUE % 10)', '(PLACE ||= VALUE % 50)', '(-VALUE)', '$self->get', '(VALUE <=> VALUE)', '(0 + !VALUE)'],
    ...['$chain->{ KEY }{n}', 'do { my ($one, $two) = (VALUE, VALUE); $one - $two }', '(0 + (first { TEST } LIST))', 'sum(0, LIST)', '(eval { VALUE / PLACE } ? 1 : 0)'],
  ],
  KEY: ['"next"', 'do { $chain = $chain->{next}; "next" }', '(CALL, "next")[1]'],
  TEXT: ['$text', '$text', '"SCALAR$text"', '($text . VALUE)', 'join("", VALUE, $text, VALUE)', 'sprintf("%s%d", $text, VALUE % 50)', '($text = "tDIGIT")'],
  TEST: ['VALUE % 2', 'VALUE > VALUE', 'defined PLACE', 'VALUE'],
  PLACE: ['SCALAR', 'SCALAR', 'SCALAR', 'ITEM', 'ITEM', 'ELEMENT', 'ELEMENT'],
  LIST: [
    ...['ARRAY', 'ARRAY', 'ARRAY', 'ARRAY', 'reverse(LIST)', '(LIST, LIST)', '(PLACE, VALUE)', '(LIST, VALUE)', '@{+REF}[0, 1]', '@list[0 .. $#list]'],
    ...['values(%one)', '@hash{qw(a b)}', '@$record{sort keys %$record}', 'grep({ TEST } LIST)', 'map({ VALUE } LIST)', '(1 .. 3)'],
    ...['sort({ $a <=> $b } LIST)', '(TEST ? LIST : LIST)', '(LIST)[0, -1]', 'map({ ($_, VALUE) } ARRAY)', '@{[ LIST ]}', '@{ $grid[INDEX] }', 'map({ @$_ } @grid)'],
  ],
  SIMPLE: [
    ...['print +VALUE, " "', 'print +VALUE, " "', 'print ITEM, " "', 'print ITEM, " "', 'print join(",", LIST), " "', 'print "SCALAR:FIXED_ELEMENT "', 'PLACE = VALUE % 50'],
    ...['PLACE += VALUE % 9', 'ELEMENT *= 2', 'ELEMENT++', 'PLACE--', '(PLACE, PLACE) = (VALUE % 50, VALUE % 50)', 'CALL', '$$pointer += 3', '$pointer = \\PLACE'],
    ...['do { $_++ for ARRAY }', '@{+REF}[0, 1] = (DIGIT, DIGIT)', 'GROW', '@$alias > 2 and push @kept, \\shift @$alias', '@other > 2 and push @kept, \\pop @other', 'push @kept, \\delete $hash{b}', 'LOUD_HOOK'],
    ...['print map $_->() . " ", @closures', 'PLACE ||= DIGIT', '$tree{DIGIT}[DIGIT]{n} += VALUE % 5', '"xDIGIT" =~ /(\\d)/ and print "$1 "'],
    ...['substr($text, 0, 1) = DIGIT', 'length($text) < 30 and $text .= VALUE % 10', '$text =~ s{(\\d)}{VALUE % 10}e', 'print +TEXT, " "', '$self->set(VALUE % 50)'],
    ...['ELEMENT = VALUE % 50', 'ELEMENT = PLACE', '$alias = REF', '$self->field++', 'splice @other, 0, 1, do { push @kept, \\$other[0]; DIGIT }'],
  ],
  GROW: ['ROOM and push ARRAY, VALUE % 50', 'ROOM and unshift ARRAY, DIGIT'],
  ROOM: ['++$growth < 12'],
  STATEMENT: [
    ...['SIMPLE;', 'SIMPLE;', 'SIMPLE;', 'SIMPLE;', 'SIMPLE if TEST;', 'FOREACH', 'FOREACH', 'FOREACH', 'TOPIC_LOOP', 'TOPIC_LOOP', 'DECLARATION'],
    ...['if (TEST) BLOCK else BLOCK', 'for (my $step = 0; $step < 2; $step++) BLOCK', '{ local $global = VALUE % 50; STATEMENT STATEMENT }'],
    ...['{ local $hash{a} = DIGIT; STATEMENT }', '{ local *global = REF; STATEMENT }', 'CLOSURE', 'eval { STATEMENT die "stop\\n" if TEST; STATEMENT 1 } or print "caught ";'],
    ...['print join(",", map { SIMPLE; $_ } LIST), " ";', '{ "yDIGIT" =~ /(\\d)/; print MATCH_CALL, " " }'],
    ...['{ my $left = 2; while ($left-- > 0 && TEST) BLOCK }', '{ local $_ = DIGIT; STATEMENT }', '{ use integer; SIMPLE }', 'GRID_LOOP', '{ my @copy = LIST; SIMPLE; print "@copy " }'],
  ],
  CALL: ['scalar(SUB(ARGUMENT, ARGUMENT))', 'scalar(SUB(ARGUMENT, LIST, ARGUMENT))', 'scalar(SUB(ARRAY, ARGUMENT))', 'scalar(__PACKAGE__->can("SUB")->(ARGUMENT, ARGUMENT))', 'scalar($self->mSUB(ARGUMENT, ARGUMENT))'],
  ARGUMENT: ['PLACE', 'PLACE', 'ELEMENT', '0 + VALUE', 'VALUE % 50', '(TEST ? PLACE : PLACE)', '$self->field', '(PLACE || PLACE)'],
  MATCH_CALL: ['rematch($1)', 'matched()', 'do { { "z0" =~ /(\\d)/ } matched() }'],
  INDEX: ['0', '1', '1', '-1', 'VALUE % 2'],
  DIGIT: ['1', '2', '3', '4', '5', '7'],
};

const ARRAYS = ['@list', '@list', '@$alias', '@$alias', '@other', '@global', '@private'];
const ELEMENTS = ['$list[INDEX]', '$alias->[INDEX]', '$other[INDEX]', '$global[INDEX]', '$private[INDEX]', '$hash{a}', '$record->{a}', '$record->{b}', '$one{only}', '$self->{field}', '$grid[INDEX][INDEX]'];
const PLAIN_ELEMENTS = ELEMENTS.map((element) => element.replaceAll('INDEX', '0'));
const QUIET_HOOKS = ['(0 + $tied_list[INDEX])', '(0 + $tied_hash{a})', 'do { $tied_hash{a} += DIGIT; 1 }', '($loud + VALUE)', '(0 + $tied)', 'length("$loud")', 'do { use warnings; 0 + $nothing }'];
const FREEING = ['$guard = 0', 'pop @guards'];
const LOUD_HOOKS = { none: ['ELEMENT--'], destructors: FREEING, all: [...FREEING, '$sink = "$meddler"', '$sink = $tied_meddler', '$sink = $meddler + 1'] };

class ProgramWriter {
  constructor(seed, hooks) {
    this.random = seeded(seed);
    this.hooks = hooks;
    this.hasHooks = hooks === 'all';
    this.nameCount = 0;
    /** Most programs leave out some kinds of thing, since the optimizer acts on what is absent. */
    this.hasCalls = this.random.below(3) > 0;
  }

  fill(form, scope) {
    return form.replace(/(?<![_A-Z])[A-Z]+(?:_[A-Z]+)?(?![_A-Z])/g, (hole) => this.hole(hole, { ...scope, depth: scope.depth - 1 }));
  }

  pick(forms, scope) {
    return this.fill(this.random.pick(forms), scope);
  }

  block(scope) {
    const inner = { ...scope, scalars: [...scope.scalars] };
    return Array.from({ length: 1 + this.random.below(3) }, () => this.fill('STATEMENT', inner)).join(' ');
  }

  /** Loops count against one budget, since a body may lengthen its own array. */
  loop(head, item, scope) {
    const list = this.fill(this.random.pick(['LIST', 'ARRAY']), { ...scope, depth: 3 });
    const body = this.block({ ...scope, items: [item, item, ...scope.items.slice(0, 1)], depth: scope.depth + 1 });
    return `${head} (${list}) { last if ++$fuel > 150; ${body} print ${item}, " " }`;
  }

  hole(name, scope) {
    const isDeep = scope.depth <= 0;
    switch (name) {
      case 'SCALAR': return this.random.pick(scope.scalars);
      case 'ITEM': return this.random.pick(scope.items.length > 0 ? scope.items : scope.scalars);
      case 'ARRAY': return this.random.pick([...ARRAYS, ...scope.arrays, ...(this.hasHooks ? ['@tied_list'] : [])]);
      case 'REF': return this.random.pick(['$alias', '\\@other', '\\@list', '$grid[0]']);
      case 'ELEMENT': return this.pick(isDeep || this.random.below(2) === 0 ? PLAIN_ELEMENTS : ELEMENTS, scope);
      case 'FIXED_ELEMENT': return this.random.pick(PLAIN_ELEMENTS);
      case 'SUB': return `sub${this.random.below(scope.subCount)}`;
      case 'CALL': return this.hasCalls && scope.subCount > 0 && !isDeep ? this.pick(FORMS.CALL, { ...scope, depth: Math.min(scope.depth, 3) }) : this.fill('(0 + PLACE)', scope);
      case 'QUIET_HOOK': return this.pick(this.hasHooks ? QUIET_HOOKS : ['DIGIT'], scope);
      case 'LOUD_HOOK': return this.pick(LOUD_HOOKS[scope.isStatement ? this.hooks : 'none'], scope);
      case 'BLOCK': return `{ ${this.block(scope)} }`;
      case 'FOREACH': return this.loop(`for my $item${++this.nameCount}`, `$item${this.nameCount}`, scope);
      case 'TOPIC_LOOP': return this.loop('for', '$_', scope);
      case 'GRID_LOOP': return `for my $row (@grid) { ${this.block({ ...scope, arrays: ['@$row', '@$row'], items: ['$row->[0]'] })} }`;
      case 'CLOSURE': return `push @closures, sub { ${this.fill('0 + ITEM', { ...scope, items: scope.items.filter((item) => !item.startsWith('$_')) })} } if @closures < 3;`;
      case 'DECLARATION': {
        const declaration = this.fill(`my $local${++this.nameCount} = VALUE % 50;`, scope);
        scope.scalars.push(/\$\w+/.exec(declaration)[0]);
        return declaration;
      }
      case 'VALUE': return this.pick(isDeep ? ['PLACE', 'DIGIT'] : FORMS.VALUE, { ...scope, isStatement: false });
      case 'LIST': return this.pick(isDeep ? ['ARRAY'] : FORMS.LIST, { ...scope, isStatement: false });
      case 'STATEMENT': {
        const form = this.random.pick(scope.nesting <= 0 ? ['SIMPLE;'] : FORMS.STATEMENT);
        return this.fill(form, { ...scope, scalars: form === 'DECLARATION' ? scope.scalars : [...scope.scalars], nesting: scope.nesting - 1, depth: 3 + this.random.below(3) });
      }
      default: return this.pick(FORMS[name], scope);
    }
  }

  sub(index) {
    const scope = { scalars: ['$shared', '$global'], items: ['$_[0]', '$_[1]'], arrays: ['@{[ @_ ]}'], subCount: index, nesting: 1, depth: 4, isStatement: false };
    const [opening, names, items] = this.random.pick([
      ['my ($first, $second) = @_;', ['$first', '$second'], []],
      ['my $first = shift;', ['$first'], ['$_[0]']],
      ['', [], ['$_[0]', '$_[1]']],
    ]);
    const inner = { ...scope, scalars: [...scope.scalars, ...names], items, arrays: [] };
    const ending = this.pick(['0 + VALUE % 50', '0 + ITEM', 'my $last = shift; 0 + $last', 'my $sum = 0; for my $each (@_) { SIMPLE; $sum += $each } $sum % 50'], inner);
    const body = `my @private = (6, 7); ${opening} ${this.random.below(2) === 0 ? this.block(inner) : ''} ${ending}`;
    return `sub sub${index} { ${body} }\nsub msub${index} { shift; ${this.random.pick([`sub${index}(@_)`, `&sub${index}`, body])} }`;
  }

  program(name) {
    const subCount = this.hasCalls ? 2 : 0;
    const scope = { scalars: ['$shared', '$global', '$near', '$far'], items: [], arrays: [], subCount, nesting: 2, depth: 4, isStatement: true };
    const meddling = this.random.pick(['$_++ if defined && $_ < 900', '$list[1]++', '$list[0]++; $other[1]++; $one{only}++']);
    return `package ${name} {
my @list = (1, 2, 3); my @other = (4, 5); my %hash = (a => 1, b => 2); my %one = (only => 8); my %tree; our $global = 2; our @global = (3, 1);
my ($alias, $record, $shared, $fuel, $self) = (\\@list, \\%hash, 5, 0, bless { field => 4 }); my $pointer = \\$shared;
my ($text, $chain, @grid) = ('t0', { n => 1, next => { n => 2 } }, [1, 2], [3, 4]); $chain->{next}{next} = $chain; my ($growth, @kept, @closures);
use List::Util qw(first sum); sub get { $_[0]{field} } sub set { my $self = shift; $self->{field} = shift; $self }
sub field :lvalue { $_[0]{field} } sub rematch { "q9" =~ /(\\d)/; $_[0] } sub matched { $1 }
${this.hooks === 'none' ? '' : guardsFor(meddling)}
${this.hasHooks ? OTHER_HOOKS : ''}
${Array.from({ length: subCount }, (_unset, index) => this.sub(index)).join('\n')}
sub main { my @private = (9, 8, 7); my ($near, $far) = (1, 2);
${Array.from({ length: 4 }, () => this.fill('STATEMENT', scope)).join('\n')}
print "| @private $near $far " }
::report(\\&main, \\@list, \\@other, \\@global, @grid, [$text, @hash{qw(a b)}, $one{only}, $shared, $global, $self->{field}, scalar %tree]) }`;
  }
}

const guardsFor = (meddling) => `my $meddle = sub { ${meddling}; 1 }; my ($guard, @guards) = map { bless [$meddle], 'Guard' } 1 .. 4;`;

const OTHER_HOOKS = `my ($sink, $nothing); my ($loud, $meddler) = (bless([\\&::note], 'Hooked'), bless([$meddle], 'Hooked'));
tie my $tied, 'Hooked', \\&::note; tie my $tied_meddler, 'Hooked', $meddle;
tie my @tied_list, 'View', \\@other; tie my %tied_hash, 'View', \\%hash;`;

const PRELUDE = String.raw`use strict;
sub report {
  my ($main, @containers) = @_;
  print substr(scalar caller, 1), " ";
  eval { $main->(); 1 } or print $@ =~ s/ at .*\n//r;
  print map("[@$_]", @containers), "\n";
}`;

const HOOK_PRELUDE = String.raw`sub note { print "<", $_ // "", ">"; 3 }
package Hooked {
  use overload '+' => sub { $_[0][0]->() + $_[1] }, '""' => sub { $_[0][0]->() };
  sub TIESCALAR { bless [$_[1]] } sub FETCH { $_[0][0]->() }
}
package View {
  sub TIEARRAY { bless [$_[1]] } sub TIEHASH { bless [$_[1]] }
  sub FETCH { ref $_[0][0] eq 'HASH' ? $_[0][0]{ $_[1] } : $_[0][0][ $_[1] ] }
  sub STORE { ref $_[0][0] eq 'HASH' ? ($_[0][0]{ $_[1] } = $_[2]) : ($_[0][0][ $_[1] ] = $_[2]) }
  sub FETCHSIZE { scalar @{ $_[0][0] } } sub PUSH { push @{ shift->[0] }, @_ } sub UNSHIFT { unshift @{ shift->[0] }, @_ }
}
$SIG{__WARN__} = \&note;`;

const DESTRUCTOR = `sub Guard::DESTROY { $_[0][0]->() if \${^GLOBAL_PHASE} eq 'RUN' }`;

/** Each hundred has one kind of hooks, because one hook changes how all the programs of a file run. */
const hooksOf = (seed) => ['none', 'all', 'destructors'][Math.floor(seed / 100) % 3];
const PRELUDES = { none: [PRELUDE], destructors: [PRELUDE, DESTRUCTOR], all: [PRELUDE, DESTRUCTOR, HOOK_PRELUDE] };

const programFor = (seed) => new ProgramWriter(seed, hooksOf(seed)).program(`P${seed}`);

/** One file of the programs, whose seeds must be from the same hundred. */
const fileFor = (seeds) => [...PRELUDES[hooksOf(seeds[0])], ...seeds.map(programFor), ''].join('\n');

module.exports = { fileFor };
