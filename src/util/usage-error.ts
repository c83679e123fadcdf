/** A mistake in the command line or the settings. Its message is all that the user needs: no stack is printed. */
export class UsageError extends Error {}
