export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #fbfbfa; --card: #fff; --text: #1c2128; --faint: #59636e; --line: #dde1e6; --link: #0b62b5;
  --good: #14703a; --partial: #8a5a00; --bad: #b3261e;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #111418; --card: #191d23; --text: #e4e8ed; --faint: #9ba5b0; --line: #30363e; --link: #6cb2f5;
    --good: #5ecb86; --partial: #e5b454; --bad: #ff8a80;
  }
}
* { box-sizing: border-box; }
body {
  max-width: 70rem; margin: 0 auto; padding: 2rem 1rem 4rem; overflow-wrap: break-word;
  font: 1rem/1.5 system-ui, sans-serif; color: var(--text); background: var(--page);
}
h3 { margin: 1.5rem 0 .4rem; }
h1, h2 { line-height: 1.2; margin: 0 0 .4rem; }
p { max-width: 52rem; margin: .5rem 0; }
a { color: var(--link); }
code { font-size: .875em; overflow-wrap: anywhere; }
section { margin-top: 3rem; padding-top: 1.5rem; border-top: 1px solid var(--line); }
summary { cursor: pointer; color: var(--faint); font-size: .875rem; }
.faint, dt { color: var(--faint); }
dt { font-size: .8125rem; }
dd { margin: 0; }

.scrolls { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: .875rem; font-variant-numeric: tabular-nums; }
th, td { padding: .3rem .5rem; border-bottom: 1px solid var(--line); text-align: right; }
th:first-child { text-align: left; padding-left: 0; }
.scrolls th, .scrolls td { white-space: nowrap; }
tbody th { font-weight: normal; }

.good { --tone: var(--good); }
.partial { --tone: var(--partial); }
.bad { --tone: var(--bad); }
.badge {
  display: inline-block; padding: .1rem .65rem; border: 1px solid; border-radius: 1rem;
  color: var(--tone); font-size: .8125rem; font-weight: 600; white-space: nowrap;
}
.badges { display: flex; flex-wrap: wrap; gap: .4rem; align-items: baseline; }
.back { float: right; margin-left: 1rem; font-size: .875rem; }
.summary th, .summary td { text-align: left; }
.summary .heading th { padding-top: 1.5rem; font-weight: 600; vertical-align: bottom; color: var(--tone); }
.summary .count { text-align: center; white-space: nowrap; }
.summary a { text-decoration: none; }
.summary a:hover { text-decoration: underline; }
.marks { display: flex; flex-wrap: wrap; gap: 2px; min-width: 6rem; max-width: 15rem; }
.mark { width: 1.1rem; border-radius: 3px; line-height: 1.1rem; text-align: center; font-weight: 700; color: var(--page); background: var(--tone); }
@media (max-width: 48rem) { .wide { display: none; } }

.finding, figure { margin: 0; padding: .8rem 1rem; background: var(--card); border: 1px solid var(--line); border-radius: .4rem; }
.finding { display: grid; gap: .5rem 2rem; margin: .7rem 0; border-left: 4px solid var(--tone); }
.finding p { margin: 0 0 .3rem; }
.finding .faint { font-size: .875rem; }
.finding dl { display: grid; grid-template-columns: auto minmax(0, 1fr); gap: .2rem .8rem; margin: 0; align-items: baseline; align-content: start; }
.finding dd { font-weight: 600; }
@media (min-width: 48rem) { .finding { grid-template-columns: minmax(0, 1fr) 19rem; } }

.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 26rem), 1fr)); gap: .7rem; margin-top: .7rem; align-items: start; }
figure { min-width: 0; }
figure.whole { grid-column: 1 / -1; }
.shaded { display: block; margin: -.3rem -.5rem; padding: .3rem .5rem; background: rgb(0 114 178 / calc(var(--share) * .55)); }
.finding:target { outline: 2px solid var(--tone); }
.finding, section { scroll-margin-top: 1rem; }
figcaption { font-weight: 600; font-size: .9375rem; }
.plot { position: relative; height: 19rem; margin-top: .5rem; }
.alarm { margin: 1rem 0; padding: .6rem 1rem; border-radius: .4rem; color: #fff; background: #b3261e; }
.alarm p { white-space: pre-wrap; }
.alarm a { color: inherit; }
@media print { .finding, figure { break-inside: avoid; } }
`;
