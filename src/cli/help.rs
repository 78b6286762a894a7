//! What follows the options in `--help`. It is written so that it also reads as Markdown, in `docs/reference/commands.md`.

pub const EXAMPLES: &str = "\
Examples:
  popcap run popcap --set proxy.cache=6000
  popcap run '#v=1&preset=pvc&peers.cache=400seg' --format json
  popcap sweep ccaching --vary peers.cache=2,8,32 --set run.replications=5
  popcap size access.log --save 60%
  popcap figure popcap-7 --out figure.svg
  popcap claims ccaching --recorded";

pub const RUN: &str = "\
The JSON has the scenario's `link`, and `results` with an entry for each `system`:
- `requests` counts those after the warm-up, and `origin_requests` those that needed the origin.
- `share` says who served the bytes, and `refill_share` what the origin sent to refill the proxy.
- `digest` is a hash of who served every segment, on the scenario's own seed.
- `metrics` has every metric by name, with percentages as fractions. `unbounded` names those that
  are null because they grow without bound.
- With replications, the numbers are means. `margins` has half of each 95% interval, and
  `replications` each run's seed, digest and metrics.
- `differences` and `difference_margins` are from the system that the top-level `baseline` names.
- `curves` has x and y lists by name, and `reference` marks a system that sees the future.

Beside those, `theory` has the calculated metrics and the optimum's `standing`, and `estimate` marks
a miniature. The CSV has a row for each system, with the columns `NAME`, `NAME_margin`,
`NAME_difference` and `NAME_difference_margin`. A cell is empty if the run lacks that metric or the
bound does not hold, and `inf` if it grows without bound.";

pub const SWEEP: &str = "\
Each combination of values is a point, and the last `--vary` changes fastest. A sweep may have 10,000
points, and one process may make 50,000 runs. The JSON has a `link` and the `points`, each of which
is the output of `run` with its `values` added. The CSV has one more column for each varied key.

With two parameters, `--out` maps who wins. With `--baseline` it maps each other system's
difference, and with one system its values. Every cell is run, on as many seeds as the map needs.";

pub const CLAIMS: &str = "\
The exit status is 0 whatever the verdicts. The JSON has an object for each claim:
- `id`, `paper`, `section` and `figure` name it, and `headline` marks a main result.
- `claim` and `reported` are what the paper says, and `measured` and `verdict` what we found.
- `checks` has each check's bounds, estimates and outcome.
- `alternatives` has the changes that `--explore` tried.
- `recorded` says whether it was run earlier, and `setting` whether at the preset or as fitted.

`--recorded` adds what the search found:
- `open` says in how many of its `settings` the claim `holds`. It is `decided_by` the setting that
  `explains` most of the variation. Below 0.3 that may be chance.
- `fitted` has the link, the verdict and the checks at the fitted setting.
- `flip` says what overturns a headline, with the link to a map around that.";

pub const SEARCH: &str = "\
An interrupted search goes on where it stopped. Its later rounds depend on all earlier ones. So gather
the shards' files in one folder, and run the search again until it prints its table.";

pub const INSPECT: &str = "\
The JSON has these fields:
- `kind` is trace or catalog. Links refer to the data by its `name` and `hash`.
- `videos`, `clients`, `domains` and `segments` are counts. The last is 0 if videos come whole.
- `requests` and `most_requests` are for all videos and for the most popular. A catalog's are views.
- `mean_seconds` and `mean_video_bytes` describe a video, and `mean_bytes` a trace's request.
- `span_seconds` is the time covered, and `period` the first and last date before any filter.
- `logged` has the hit ratios of the log's own cache, over the requests that have a status.
- `queries` says whether parameters of URLs, or other parts, were dropped or kept.
- `tokens` has what a cache without a size limit saves, with and without them. It is null unless
  they cost a point, and comes from a sample in a log of over 200,000 requests.
- `rows`, `skipped` and `skipped_by_reason` count the rows.
- `assumptions` and `warnings` are the reader's, and `options` lists the flags that matter here.
- `files` has each file's format, columns and first rows.
- `popularity` has the requests by rank, and two laws that are fitted to them by least squares at
  ranks evenly spaced on a logarithmic scale. Zipf's is `top / rank^skew`. The stretched exponential
  is `requests^stretch = intercept - slope * ln rank`. Each R² is of the logarithm of the requests.";

pub const SIZE: &str = "\
A goal that cannot be met is an answer, so the exit status is 0. In the JSON, a field that the log
cannot fill is null:
- `goal` is the share to save, `answer` the result in words, and `most_saving` what any size can do.
- `cache_bytes` is the smallest cache, and `nginx` has the lines that make it.
- `bytes_saved_a_month` and `money_saved_a_month` are against having no cache.
- `uncached`, `present` and `proposed` each have a size, a saving and the origin's traffic.
- `check` has the `logged` and the `predicted` hit ratios, whether the prediction `agrees`, and the
  `coverage`, which is the share of the requests that have a status.
- `savings` has the points of the plot, and `most_missed` the ten most missed videos.
- `peers` has what viewers would save by sharing.
- `warnings` are the reader's, and `link` opens the page.";
