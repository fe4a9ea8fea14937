// A set of warnings is a byte string with two bits for each category: enabled, then fatal.

/** In the order of their bits. */
const BUILT_IN = `all closure deprecated exiting glob io closed exec layer newline pipe unopened misc numeric once overflow
  pack portable recursion redefine regexp severe debugging inplace internal malloc signal substr syntax ambiguous bareword
  digit parenthesis precedence printf prototype qw reserved semicolon taint threads uninitialized unpack untie utf8 void
  imprecision illegalproto non_unicode nonchar surrogate experimental experimental::lexical_subs experimental::regex_sets
  experimental::smartmatch experimental::postderef experimental::signatures syscalls experimental::bitwise
  experimental::const_attr experimental::re_strict experimental::refaliasing locale missing redundant
  experimental::declared_refs experimental::alpha_assertions experimental::script_run shadow experimental::private_use
  experimental::uniprop_wildcards experimental::vlb experimental::isa experimental::try
  experimental::args_array_with_signatures experimental::builtin experimental::defer experimental::extra_paired_delimiters
  experimental::for_list scalar experimental::class experimental::keyword_all experimental::keyword_any
  deprecated::goto_construct deprecated::unicode_property_name deprecated::dot_in_inc deprecated::version_downgrade
  deprecated::delimiter_will_be_paired deprecated::missing_import_called_with_args deprecated::subsequent_use_version
  deprecated::apostrophe_as_package_separator deprecated::smartmatch missing_import`.split(/\s+/);

const MEMBERS: Record<string, string> = {
  io: 'closed exec layer newline pipe syscalls unopened',
  severe: 'debugging inplace internal malloc',
  syntax: 'ambiguous bareword digit illegalproto parenthesis precedence printf prototype qw reserved semicolon',
  utf8: 'non_unicode nonchar surrogate',
};

/** The offset of each category's first bit. `warnings::register` adds to it. */
export const warningOffsets = new Map(BUILT_IN.map((category, index) => [category, 2 * index]));

/** A category and those beneath it. */
export function categoriesWithin(category: string): string[] {
  if (category === 'all') return [...warningOffsets.keys()];
  if (category === 'experimental' || category === 'deprecated') return BUILT_IN.filter((name) => name.startsWith(category));
  return Object.hasOwn(MEMBERS, category) ? [category, ...MEMBERS[category].split(' ')] : [category];
}

/** Whether a category is on where no pragma says otherwise. */
export function isDefaultCategory(category: string): boolean {
  return /^(?:experimental::|deprecated|(?:glob|debugging|inplace|malloc|locale)$)/.test(category);
}

function bitIsSet(bits: string, category: string, fatal: 0 | 1): boolean {
  let offset = warningOffsets.get(category) ?? 0;
  // A category registered after the set was made follows "all".
  if (offset >= 8 * bits.length) offset = 0;
  return (bits.charCodeAt(offset >> 3) & (1 << ((offset & 7) + fatal))) !== 0;
}

export function enablesCategory(bits: string, category: string): boolean {
  return bitIsSet(bits, category, 0);
}

export function makesCategoryFatal(bits: string, category: string): boolean {
  return bitIsSet(bits, category, 1);
}

/** The set that `use warnings` gives. */
export function allWarnings(): string {
  return '\x55'.repeat(Math.ceil(warningOffsets.size / 4));
}
