/** Ends a command. An empty message means that the reason has been printed. */
export class CommandFailure {
  constructor(
    readonly message: string,
    readonly status: 1 | 2,
  ) {}
}
