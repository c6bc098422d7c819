/** Whether FLAT_READER=reference has turned off every shortcut, so that tests can hold them against the plain way. */
export function readsAsReference(): boolean {
  return process.env.FLAT_READER === "reference";
}
