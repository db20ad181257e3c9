import { markup } from './html.js'

/** The page's style sheet. */
export const STYLE = markup`
:root { color-scheme: light dark; --ink: #1c2330; --soft: #586274; --line: #d9dee7; --paper: #fff; --tint: #f4f6fa; --accent: #1d55c4 }
@media (prefers-color-scheme: dark) {
  :root { --ink: #e4e8f0; --soft: #9ba5b7; --line: #353c4a; --paper: #14181f; --tint: #1d232d; --accent: #8cb2ff }
}
* { box-sizing: border-box }
body { max-width: 54rem; margin: 0 auto; padding: 1.5rem 1rem 4rem; font: 1rem/1.5 system-ui, sans-serif; color: var(--ink); background: var(--paper); overflow-wrap: anywhere }
a { color: var(--accent); text-decoration: none }
a:hover { text-decoration: underline }
code, pre { font: 0.875rem/1.45 ui-monospace, monospace }
h1 { margin: 0 0 1rem; font-size: 1.75rem }
h2 { margin: 0 0 0.5rem; font-size: 1.15rem }
h2 code { font-size: inherit }
h3 { margin: 1.25rem 0 0.4rem; font-size: 0.8rem; letter-spacing: 0.05em; text-transform: uppercase; color: var(--soft) }
p { margin: 0.4rem 0; white-space: pre-line }
ul { margin: 0; padding: 0; list-style: none }
li { padding: 0.3rem 0 }
section { margin-top: 2rem; padding-top: 1.5rem; border-top: 1px solid var(--line) }
.method { display: inline-block; min-width: 4.2rem; margin-right: 0.4rem; padding: 0.1rem 0.4rem; border-radius: 0.3rem; font-size: 0.75rem; font-weight: 700; text-align: center; color: var(--paper); background: var(--accent); vertical-align: 0.1em }
.soft { font-size: 0.875rem; color: var(--soft) }
.way { margin: 0.35rem 0; padding: 0.4rem 0.75rem; border: 1px solid var(--line); border-radius: 0.4rem }
summary { cursor: pointer }
pre { margin: 0.5rem 0 0.3rem; padding: 0.7rem; border-radius: 0.3rem; background: var(--tint); white-space: pre-wrap }
`
