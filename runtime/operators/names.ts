/** Perl's name for each binary operator in its messages. */
export const OPERATOR_NAMES: Readonly<Record<string, string>> = {
  '+': 'addition (+)', '-': 'subtraction (-)', '*': 'multiplication (*)', '/': 'division (/)', '%': 'modulus (%)',
  '**': 'exponentiation (**)', '.': 'concatenation (.) or string', x: 'repeat (x)',
  '<<': 'left bitshift (<<)', '>>': 'right bitshift (>>)', '&': 'bitwise and (&)', '|': 'bitwise or (|)', '^': 'bitwise xor (^)',
  '&.': 'string bitwise and (&.)', '|.': 'string bitwise or (|.)', '^.': 'string bitwise xor (^.)',
  '<': 'numeric lt (<)', '>': 'numeric gt (>)', '<=': 'numeric le (<=)', '>=': 'numeric ge (>=)',
  '==': 'numeric eq (==)', '!=': 'numeric ne (!=)', '<=>': 'numeric comparison (<=>)',
  lt: 'string lt', gt: 'string gt', le: 'string le', ge: 'string ge', eq: 'string eq', ne: 'string ne', cmp: 'string comparison (cmp)',
  '&&': 'logical and (&&)', '||': 'logical or (||)', '//': 'defined or (//)', xor: 'logical xor', '~~': 'smart match', isa: 'derived class test (isa)',
};
