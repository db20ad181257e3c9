export function median(values) {
  const sorted = values.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

export function printTable(head, rows) {
  const widths = head.map((_, column) => Math.max(...[head, ...rows].map((row) => String(row[column]).length)))
  const line = (row) => `| ${row.map((cell, column) => String(cell).padEnd(widths[column])).join(' | ')} |`
  console.log([head, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n'), '\n')
}
/**
 * Runs each contender in turn, round after round, so that a slow spell of the machine hits them all.
 * Gives each one's results by round.
 */
export async function inTurn(contenders, rounds, run) {
  const results = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]))
  for (let round = 0; round < rounds; round++) {
    const order = round % 2 === 0 ? Object.entries(contenders) : Object.entries(contenders).reverse()
    for (const [name, contender] of order) results[name].push(await run(contender))
  }
  return results
}

/** The median of the rounds' ratios. */
export function ratio(above, below) {
  return median(above.map((value, round) => value / below[round])).toFixed(2)
}

/** Microseconds for one call. */
export function timeOf(work, milliseconds) {
  const start = performance.now()
  let calls = 0
  do for (let batch = 1 + (calls >> 3); batch > 0; batch--, calls++) work()
  while (performance.now() - start < milliseconds)
  return ((performance.now() - start) * 1000) / calls
}

export async function timesInTurn(contenders) {
  for (const work of Object.values(contenders)) timeOf(work, 150)
  return inTurn(contenders, 9, (work) => timeOf(work, 30))
}
