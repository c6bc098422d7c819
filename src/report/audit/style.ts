const COLOURS = `
:root { color-scheme: light dark; --page: #fff; --card: #f6f7f9; --ink: #1b2128; --soft: #535d69; --line: #d5dae0;
  --link: #0b57b8; --red: #b3201b; --red-fill: #fde7e5; --amber: #744b00; --amber-fill: #fff2cc; --green: #17632f;
  --green-fill: #e0f3e5; --boolean: #f6c9e4; --integer: #b3d5fb; --number: #a9e5d3; --string: #e4e4dd; --date: #fbe38e;
  --datetime: #fcc79a; --time: #d7c9fa }
@media screen and (prefers-color-scheme: dark) {
  :root { --page: #12161b; --card: #1b2128; --ink: #edf0f3; --soft: #aab4c0; --line: #39424d; --link: #8fc0ff;
    --red: #ff958c; --red-fill: #461c1a; --amber: #f3cd72; --amber-fill: #3a2e0e; --green: #8fdba5; --green-fill: #16341f;
    --boolean: #70305a; --integer: #214e83; --number: #165a4b; --string: #3c3f42; --date: #625210; --datetime: #7b4216;
    --time: #4f3c8a }
}
.boolean { --type: var(--boolean) } .integer { --type: var(--integer) } .number { --type: var(--number) }
.string { --type: var(--string) } .date { --type: var(--date) } .datetime { --type: var(--datetime) }
.time { --type: var(--time) }
`;

const PAGE = `
* { box-sizing: border-box; print-color-adjust: exact; -webkit-print-color-adjust: exact }
[hidden] { display: none !important }
body { max-width: 96rem; margin: 0 auto; padding: 1.5rem 2rem; background: var(--page); color: var(--ink);
  font: .9375rem/1.45 system-ui, sans-serif; overflow-wrap: anywhere }
h1 { margin: 0; font-size: 1.7rem } h2 { margin: 1.5rem 0 .4rem; font-size: 1.3rem }
h3 { margin: 1.3rem 0 .5rem; font-size: 1rem } h4 { margin: 0; font-size: 1em }
h3 small { margin-left: .3rem; color: var(--soft); font-weight: 400 }
p { margin: .2rem 0 } ul, ol { margin: 0; padding: 0; list-style: none } a { color: var(--link) }
code { font: .9em ui-monospace, monospace } summary { cursor: pointer } bdi { white-space: pre-wrap }
:focus-visible, .entry:target { outline: 2px solid var(--link); outline-offset: 1px }
footer { margin-top: 2.5rem; padding-top: .8rem; border-top: 1px solid var(--line) }
.meta, .detail, .merged { color: var(--soft); font-size: .875rem }
.unseen { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%) }
.note { margin: 1rem 0; padding: .7rem 1rem; border-left: 5px solid var(--amber); background: var(--amber-fill) }
.badge { display: inline-block; padding: 0 .45rem; border-radius: 4px; background: var(--line); color: var(--ink);
  font-size: .75rem; font-weight: 600; line-height: 1.7; text-align: center; white-space: nowrap }
.breaking { background: var(--red-fill); color: var(--red) } .risky { background: var(--amber-fill); color: var(--amber) }
.safe { background: var(--green-fill); color: var(--green) }
.alarm { padding: .05rem .45rem; border-radius: 4px; background: var(--red); color: var(--page); font-size: .8rem;
  white-space: nowrap }
.scroll { position: relative; overflow: auto; border: 1px solid var(--line); border-radius: 6px }
.facts { width: 100%; border-collapse: collapse; font-size: .875rem; overflow-wrap: break-word }
.facts th, .facts td { max-width: 44rem; padding: .35rem .75rem; text-align: left; vertical-align: baseline }
.facts thead { background: var(--card); color: var(--soft) } .facts tbody tr { border-top: 1px solid var(--line) }
.day { white-space: nowrap } .dataset + .dataset { margin-top: 2rem; border-top: 2px solid var(--line) }
#filters { z-index: 5; display: flex; flex-wrap: wrap; gap: .5rem .75rem; align-items: end; margin-top: 1rem;
  padding: .6rem 0; border-bottom: 1px solid var(--line); background: var(--page) }
label { display: grid; flex: 0 1 9rem; min-width: 0; color: var(--soft); font-size: .8rem }
select, input, button { min-width: 0; height: 2.1rem; padding: 0 .5rem; border: 1px solid var(--soft); border-radius: 5px;
  background: var(--page); color: var(--ink); font: inherit; font-size: .875rem }
#count { margin: 0 0 .35rem auto; font-size: .875rem; font-weight: 600 } #filtered { display: none }
`;

const COLUMN_CHART = `
.legend { display: flex; flex-wrap: wrap; gap: .25rem .8rem; margin-bottom: .5rem; color: var(--soft); font-size: .8rem }
.legend span { margin-right: .2rem } .key { padding: 0 .5rem; border-radius: 3px; background-color: var(--type, var(--card)); color: var(--ink) }
.legend .key + .key { margin-left: -.5rem }
.life { --name: 14rem; width: fit-content; max-width: 100%; max-height: 82vh; scroll-padding-left: var(--name) }
.life table { width: calc(var(--name) + var(--steps) * clamp(4.7rem, (min(100vw, 96rem) - 19.2rem) / var(--steps), 16rem));
  table-layout: fixed; border-spacing: 0; font-size: .75rem; line-height: 1.3 }
.life th { position: sticky; background: var(--page); text-align: left }
.life th small { display: block; color: var(--soft); font-size: .95em; font-weight: 400 }
.life thead th { top: 0; z-index: 2; padding: .3rem .35rem; border-bottom: 1px solid var(--line);
  border-left: 1px solid var(--line); background: var(--card); vertical-align: top }
.life thead span { display: inline-block } .life thead a { display: block; text-decoration: none } .life thead a:hover { text-decoration: underline }
.life thead .match { box-shadow: inset 0 -3px var(--link) }
.life em { font-size: .85em; font-style: normal; letter-spacing: -.03em; white-space: nowrap }
.unaccepted-step { color: var(--red) } .gap-step { color: var(--amber) }
.life tr > :first-child { left: 0; z-index: 1; width: var(--name); padding: .2rem .6rem; border-left: 0; font-weight: 600 }
.life thead tr > :first-child { z-index: 3; vertical-align: bottom }
.life tbody tr:hover th { background: var(--card) }
.life td { position: relative; padding: .15rem .1rem .15rem .45rem; overflow: clip; border: solid var(--page);
  border-width: 1px 0; overflow-wrap: normal }
.bar { background: var(--type) } .life .start, .life .removed { border-left-width: 3px }
.label { position: sticky; left: var(--name); margin-left: -.2rem; padding: 0 .2rem; background: var(--type) }
.life .whole > * { border-bottom: 1px solid var(--line) }
.then { display: block; overflow: hidden; text-overflow: ellipsis; white-space: nowrap;
  font-style: italic }
.breaks { box-shadow: inset 3px 0 var(--red) } .removed { background: var(--red-fill); color: var(--red); font-weight: 600 }
.gap { background-image: repeating-linear-gradient(135deg, transparent 0 4px, var(--line) 4px 7px) }
.panel { margin-top: .5rem } .panel .panel { margin-left: 1rem } .panel > summary { padding: .15rem 0; color: var(--link) }
`;

const ROW_CHART = `
.rows { display: grid; grid-template-columns: auto minmax(0, 1fr); gap: .3rem .6rem; margin: .8rem .3rem 0 0; color: var(--soft);
  font-size: .8rem; break-inside: avoid }
.levels, .days { display: flex; justify-content: space-between; white-space: nowrap }
.levels { flex-direction: column; margin: -.55em 0; text-align: right } .days, .rows figcaption { grid-column: 2 }
.plot { width: 100%; height: 7rem; background: var(--card) } .rows svg { overflow: visible }
.plot path { fill: none; stroke: var(--link); stroke-width: 2; stroke-linecap: round; stroke-linejoin: round; vector-effect: non-scaling-stroke }
.plot line { stroke: var(--red); opacity: .45 } .plot circle { fill: var(--red); stroke: var(--page) }
.dot { display: inline-block; width: .6em; height: .6em; border-radius: 50%; background: var(--red) }
`;

const ENTRIES = `
.entry { margin-bottom: .6rem; padding: .6rem .9rem; border: 1px solid var(--line); border-left-width: 4px; border-radius: 6px }
.entry.unaccepted, .incident { border-left-color: var(--red) }
.entry.unread { border-style: dashed; border-color: var(--amber); background: var(--amber-fill) }
.entry > .meta { margin-top: 0 } .merged { margin-bottom: .3rem }
.change, .group summary { display: grid; grid-template-columns: 4.8rem minmax(0, 1fr); gap: .6rem; align-items: baseline;
  padding: .15rem 0 }
.finding { display: grid; grid-template-columns: 9.5rem minmax(0, 1fr); gap: .1rem .6rem; align-items: baseline; padding: .15rem 0 }
.why, .detail { display: block } .why { font-size: .875rem }
.more { color: var(--link) } .more::before { content: "▸ " } [open] > summary .more::before { content: "▾ " }
.group:not(.flat) ul { margin-left: 5.6rem; padding-left: .8rem; border-left: 2px solid var(--line) }
.group:not(.flat) .change { display: block }
.group:not(.flat) .change :is(.badge, .why, .alarm), .flat summary { display: none }
`;

const MEDIA = `
@media screen and (min-width: 70rem) and (min-height: 36rem) {
  html { scroll-padding-top: 5.5rem } #filters { position: sticky; top: 0 }
}
@media screen and (max-width: 40rem) {
  body { padding: 1rem .75rem } label { flex: 1 1 40% } .life { --name: 8.5rem }
  .life tr > :first-child { padding-inline: .4rem .1rem }
  .overview thead { display: none } .overview tbody tr:first-child { border: 0 }
  .overview tr { display: grid; grid-template-columns: repeat(3, minmax(0, 1fr)) } .overview th { grid-column: 1 / -1 }
  .overview td { padding-right: 0 }
  .overview td::before { content: attr(data-label); display: block; color: var(--soft); font-size: .75rem }
  .finding { grid-template-columns: minmax(0, 1fr); justify-items: start }
  .entry { padding: .5rem .6rem } .group:not(.flat) ul { margin-left: .5rem }
}
@media (forced-colors: active) { .life td:is(.bar, .removed), .badge, .alarm { outline: 1px solid; outline-offset: -1px } }
@page { size: landscape; margin: 12mm }
@media print {
  html { font-size: 12px } body { max-width: none; padding: 0 } #filters { display: none } #filtered { display: block }
  ::details-content { content-visibility: visible }
  .scroll { overflow: visible; border: 0 } .facts { overflow-wrap: anywhere }
  .life { --name: 12rem; width: auto; max-height: none } .life th { position: static } .label { background: none }
  .life table { width: min(100%, 12rem + var(--steps) * 9rem); font-size: min(135px / var(--steps), 10px) }
  .life td, .life thead th { padding-inline: .3em 0 } .life td.breaks { padding-left: 5px }
  tr, .change, .finding { break-inside: avoid } h2, h3, h4, summary, .legend, .entry > .meta { break-after: avoid }
}
`;

export const STYLE: string = COLOURS + PAGE + COLUMN_CHART + ROW_CHART + ENTRIES + MEDIA;
