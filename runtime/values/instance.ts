import type { Container } from './code';
import { Referent } from './counted';
import { release } from './lifetime';

/** An object of a `class`. */
export class Instance extends Referent {
  declare kind: 'referent';
  declare readonly fields: Container[];

  constructor() {
    super();
    this.count = 1;
    this.stash = undefined;
    this.details = undefined;
    this.fields = [];
  }

  get referenceType(): string {
    return 'OBJECT';
  }

  override releaseContents(): void {
    for (let index = this.fields.length - 1; index >= 0; index--) release(this.fields[index]);
  }
}
