//! The parameter table. It drives validation, controls, links, `--set` and the reference page.

use super::when::*;
use super::{Group, Kind, Param, Range, limits};
use crate::policy::formula::Keeper;

macro_rules! table {
    ($($group:ident { $(
        $id:ident $key:literal = $default:literal, $kind:expr, $applies:ident,
        $label:literal [$unit:literal, $symbol:literal] $help:literal;
    )* })*) => {
        /// A parameter, as code names it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Key { $($($id,)*)* }

        /// Every parameter, in the order of [`Key`].
        pub static PARAMS: &[Param] = &[$($(Param {
            id: Key::$id,
            key: $key,
            label: $label,
            unit: $unit,
            symbol: $symbol,
            group: Group::$group,
            kind: $kind,
            default: $default,
            applies: $applies,
            help: $help,
        },)*)*];
    };
}

/// A slider this many times longer than its start is spaced logarithmically.
const LOG_SPAN: f64 = 40.0;

const fn range(min: f64, max: f64, slider: (f64, f64), whole: bool) -> Range {
    let log = slider.0 > 0.0 && slider.1 / slider.0 >= LOG_SPAN;
    Range {
        min,
        max,
        slider,
        log,
        whole,
        word: None,
    }
}

const fn real(min: f64, max: f64, from: f64, to: f64) -> Kind {
    Kind::Number(range(min, max, (from, to), false))
}

const fn whole(min: u32, max: u32, from: u32, to: u32) -> Kind {
    Kind::Number(range(
        min as f64,
        max as f64,
        (from as f64, to as f64),
        true,
    ))
}

const fn or(word: &'static str, kind: Kind) -> Kind {
    match kind {
        Kind::Number(range) => Kind::Number(Range {
            word: Some(word),
            ..range
        }),
        other => other,
    }
}

const ROUND_TRIP: Kind = real(0.0, 60_000.0, 0.0, 300.0);
const SHARE: Kind = real(0.0, 1.0, 0.0, 1.0);

table! {
    Run {
        Title "title" = "", Kind::Text, ALWAYS,
            "Title" ["", ""] "A name for the scenario. It does not change the result.";
        Systems "systems" = "lru", Kind::Systems, ALWAYS,
            "Systems" ["", ""] "The systems to compare. All of them see the same requests.";
        Seed "seed" = "1", Kind::Seed, ALWAYS,
            "Seed" ["", ""] "Fixes every random draw, so a link always gives the same result.";
        RunRounds "run.rounds" = "600", whole(1, 1_000_000, 20, 2000), IN_ROUNDS,
            "Run length" ["rounds", ""] "How many rounds to simulate. A trace is cut into this many equal rounds.";
        RunHours "run.hours" = "24", real(0.01, 100_000.0, 1.0, 240.0), IN_HOURS,
            "Run length" ["hours", ""] "How much time to simulate.";
        RunRound "run.round" = "180", real(1.0, 86_400.0, 10.0, 3600.0), SYNTHETIC,
            "Round" ["s", ""] "The unit of time for updates, releases and churn.";
        RunWarmup "run.warmup" = "0.5", real(0.0, 0.99, 0.0, 0.9), ALWAYS,
            "Warm-up" ["of the run", ""] "The start of the run that is left out of the scores while caches fill.";
        RunWarmupEnd "run.warmup_end" = "fixed", Kind::Choice(&[
            ("fixed", "At that time"),
            ("full", "Earlier, if all caches are full"),
        ]), WARMING_UP,
            "Warm-up ends" ["", ""] "With full, scoring starts once every online peer's cache is full, which may differ between systems.";
        RunReplications "run.replications" = "1", whole(1, 1000, 1, 20), ALWAYS,
            "Replications" ["runs", ""] "Runs on consecutive seeds. Two or more give 95% confidence intervals.";
        RunScale "run.scale" = "1", real(0.0001, 10_000.0, 1.0, 100.0), ALWAYS,
            "Miniature" ["times smaller", ""] "Runs a smaller world, and gives estimates of the full one. At 10, or at 0.1, it has a tenth of the peers, videos and requests.";
        Actions "actions" = "", Kind::Actions, ALWAYS,
            "Actions" ["", ""] "Interventions at given moments, as the Network view records them.";
    }
    Catalog {
        CatalogSource "catalog.source" = "zipf", Kind::Choice(&[
            ("sci", "YouTube sci (synthetic stand-in)"),
            ("0316", "YouTube 0316 (synthetic stand-in)"),
            ("zipf", "Zipf"),
            ("stretched", "Stretched exponential"),
            ("uniform", "Uniform"),
            ("file", "A file of yours"),
        ]), SYNTHETIC,
            "Popularity" ["", ""] "Where the videos and their popularity come from.";
        CatalogFile "catalog.file" = "", Kind::File, FILE,
            "Catalog file" ["", ""] "The name and hash of the catalog's file, filled in when the file is read.";
        CatalogVideos "catalog.videos" = "20000", whole(1, limits::VIDEOS, 10, 250_000), SYNTHETIC,
            "Videos" ["videos", "M"] "How many videos there are. A stand-in or a file gives its most viewed.";
        CatalogSkew "catalog.skew" = "0.8", real(0.0, 5.0, 0.0, 2.0), ZIPF,
            "Zipf skew" ["", "α"] "The video of rank i is asked for in proportion to 1/i^α.";
        CatalogStretch "catalog.stretch" = "0.4", real(0.05, 2.0, 0.1, 1.0), STRETCHED,
            "Stretch" ["", "c"] "Popularity to this power falls in a line with log rank. Smaller is more skewed.";
        CatalogSlope "catalog.slope" = "1", real(0.0, 100.0, 0.0, 5.0), STRETCHED,
            "Slope" ["", "a"] "How steeply that line falls.";
        CatalogLengths "catalog.lengths" = "equal", Kind::Choice(&[
            ("equal", "All equal"),
            ("lognormal", "Log-normal"),
            ("uniform", "Uniform"),
        ]), SYNTHETIC,
            "Video lengths" ["", ""] "How lengths vary, independently of popularity. A file's own lengths come first.";
        CatalogLength "catalog.length" = "185", real(0.1, 86_400.0, 10.0, 3600.0), MEAN_LENGTH,
            "Mean length" ["s", ""] "The mean length of a video. A file's own lengths or sizes come first.";
        CatalogLengthSpread "catalog.length_spread" = "0.8", real(0.0, 3.0, 0.0, 2.0), LOGNORMAL,
            "Length spread" ["", "σ"] "The standard deviation of the logarithm of the length.";
        CatalogShortest "catalog.shortest" = "120", real(0.1, 86_400.0, 10.0, 3600.0), UNIFORM,
            "Shortest video" ["s", ""] "No video is shorter.";
        CatalogLongest "catalog.longest" = "700", real(0.1, 86_400.0, 60.0, 7200.0), UNEQUAL,
            "Longest video" ["s", ""] "No video is longer.";
        CatalogRate "catalog.rate" = "320", real(1.0, 100_000.0, 32.0, 8000.0), ALWAYS,
            "Encoding rate" ["kbps", ""] "Turns a video's length into its size, and its size into playing time.";
        CatalogSegment "catalog.segment" = "whole", or("whole", real(1.0, 1e7, 100.0, 10_000.0)), ALWAYS,
            "Segment size" ["KB", ""] "The unit that is fetched and cached. With whole, a video is one segment.";
        CatalogInitial "catalog.initial" = "1", SHARE, MAY_GROW,
            "Released at the start" ["of the videos", ""] "The rest, chosen at random, come out during the run.";
        CatalogGrowth "catalog.growth" = "50", whole(1, 1_000_000, 1, 500), GROWING,
            "New videos" ["per release", ""] "How many videos come out together.";
        CatalogGrowthEvery "catalog.growth_every" = "4", real(0.1, 1e6, 1.0, 100.0), GROWING,
            "Time between releases" ["rounds", ""] "How often new videos come out.";
        CatalogHalfLife "catalog.half_life" = "never", or("never", real(0.1, 1e6, 4.0, 800.0)), GROWING,
            "Popularity half-life" ["rounds", ""] "A video's popularity halves each time it grows this much older.";
    }
    Workload {
        WorkloadKind "workload.kind" = "rounds", Kind::Choice(&[
            ("rounds", "Rounds: each peer asks once a round"),
            ("slots", "Slots: all peers ask at once"),
            ("poisson", "Poisson arrivals"),
            ("bursty", "Bursty life cycle"),
            ("visits", "Viewing visits"),
            ("recommend", "Visits that follow recommendations"),
            ("trace", "A trace of yours"),
        ]), ALWAYS,
            "Workload" ["", ""] "Who asks for what, and when.";
        WorkloadFile "workload.file" = "", Kind::File, TRACE,
            "Trace file" ["", ""] "The name and hash of the trace's file, filled in when the file is read.";
        WorkloadRequests "workload.requests" = "15000", real(1.0, 1e10, 1000.0, 2e6), RATE,
            "Request rate" ["per day", "λ"] "Requests from all viewers together.";
        WorkloadRhythm "workload.rhythm" = "0", SHARE, POISSON,
            "Day and night" ["", ""] "How far the request rate swings around its mean. It is highest at 21:00 and lowest at 09:00, and a run starts at midnight. At 1 the peak is twice the mean.";
        WorkloadActivity "workload.activity" = "0", real(0.0, 3.0, 0.0, 1.5), ACTIVITY,
            "Skew among viewers" ["", ""] "The Zipf skew of how often each peer asks. At 0 all are alike.";
        WorkloadPeak "workload.peak" = "auto", or("auto", whole(1, 100_000_000, 100, 10_000)), BURSTY,
            "Requests for the top video" ["requests", "n_max"] "Fixes the top video's total. With auto, the request rate sets it.";
        WorkloadTiming "workload.timing" = "ages", Kind::Choice(&[
            ("ages", "A video's age at a request"),
            ("gaps", "The time between a video's requests"),
        ]), BURSTY,
            "What is log-normal" ["", ""] "With gaps, μ and σ describe the time from one request for a video to the next, and not the life span.";
        WorkloadTimeUnit "workload.time_unit" = "1", real(0.0001, 3600.0, 0.001, 60.0), BURSTY,
            "Unit of μ" ["s", ""] "The log-normal time is counted in units of this many seconds.";
        WorkloadMu "workload.mu" = "8", real(0.0, 20.0, 4.0, 11.0), BURSTY,
            "Life span" ["ln s", "μ"] "Half of a video's requests come within e^μ seconds of release. Larger is less bursty.";
        WorkloadSigma "workload.sigma" = "1", real(0.01, 5.0, 0.1, 3.0), BURSTY,
            "Life-span spread" ["", "σ"] "The standard deviation of the logarithm of a video's age at a request.";
        WorkloadPlays "workload.plays" = "pareto", or("pareto", whole(1, 1000, 1, 100)), VISITS,
            "Plays in a visit" ["videos", ""] "The same number for all, or pareto for a heavy-tailed draw.";
        WorkloadPlaysShape "workload.plays_shape" = "0.8", real(0.1, 10.0, 0.4, 2.0), PARETO,
            "Pareto shape" ["", "k"] "Smaller gives longer visits. At 0.8 the mean is about 8 plays.";
        WorkloadPlaysMost "workload.plays_most" = "100", whole(1, 1000, 1, 200), PARETO,
            "Longest visit" ["videos", ""] "No visit has more plays.";
        WorkloadPauseShortest "workload.pause_shortest" = "3", real(0.0, 86_400.0, 0.0, 120.0), VISITS,
            "Shortest pause" ["s", ""] "The least a user waits after a video.";
        WorkloadPauseLongest "workload.pause_longest" = "30", real(0.0, 86_400.0, 0.0, 600.0), VISITS,
            "Longest pause" ["s", ""] "The most a user waits after a video.";
        WorkloadPopulation "workload.population" = "50", real(1.0, 1000.0, 1.0, 100.0), VISITS,
            "Population" ["× online users", ""] "The pool from which a leaver's replacement is drawn.";
        WorkloadLinger "workload.linger" = "0", real(0.0, 10_000.0, 0.0, 240.0), LINGER,
            "Extra upload time" ["min", ""] "How long a user goes on serving others after the visit, or a watching peer after the video.";
        WorkloadFollow "workload.follow" = "0.8", SHARE, RECOMMEND,
            "Following recommendations" ["", ""] "The chance that the next video comes from the last one's list.";
        WorkloadQuitShare "workload.quit_share" = "0", SHARE, ALWAYS,
            "Viewers who stop early" ["of requests", ""] "The share of requests that do not watch to the end.";
        WorkloadQuitAt "workload.quit_at" = "0.2", real(0.01, 1.0, 0.01, 1.0), QUITTING,
            "Where they stop" ["of the video", ""] "How much of the video those viewers watch.";
        WorkloadQuitSpread "workload.quit_spread" = "0", SHARE, QUITTING,
            "Dull videos" ["", ""] "At 0 every video loses viewers alike; at 1 a video loses all of them or none.";
    }
    Peers {
        PeersCount "peers.count" = "2000", whole(0, limits::PEERS, 10, 20_000), ALWAYS,
            "Peers" ["peers", "N"] "How many viewers there are; with visits, how many are online at a time.";
        PeersCache "peers.cache" = "5", Kind::Size { slider: (0.0, 20.0) }, PEER_CACHES,
            "Peer cache" ["videos", "c"] "The storage each peer lends to the others.";
        PeersSizing "peers.sizing" = "equal", Kind::Choice(&[
            ("equal", "All equal"),
            ("demand", "In proportion to demand"),
        ]), PEER_CACHES,
            "Cache sizes" ["", ""] "How the peers' storage is split among them.";
        PeersReliability "peers.reliability" = "1", SHARE, PEERS,
            "Peer reliability" ["", "p"] "The chance that a holder succeeds in serving a request.";
        PeersUploadSlots "peers.upload_slots" = "unlimited", or("unlimited", whole(0, limits::SLOTS, 1, 10)), PEERS,
            "Upload slots" ["streams", "MaxUp"] "How many viewers a peer can serve at once: its uplink over the encoding rate.";
        PeersFastShare "peers.fast_share" = "0", SHARE, PEERS,
            "Fast peers" ["of the peers", ""] "The share of peers with another number of upload slots.";
        PeersFastSlots "peers.fast_slots" = "5", whole(1, limits::SLOTS, 1, 20), FAST,
            "Slots of a fast peer" ["streams", ""] "How many viewers a fast peer can serve at once.";
        PeersFreeRiders "peers.free_riders" = "0", SHARE, PEERS,
            "Free riders" ["of the peers", ""] "The share of peers that never serve anyone.";
        PeersOnTheFly "peers.on_the_fly" = "true", Kind::Switch, PEERS,
            "Share on the fly" ["", ""] "A segment is cached as soon as it starts to play, not when it has played.";
        PeersMayDecline "peers.may_decline" = "false", Kind::Switch, DECLARED,
            "Newcomers compete" ["", ""] "A segment just watched is discarded if it scores below the copy it would displace.";
        PeersPrefill "peers.prefill" = "false", Kind::Switch, PEER_CACHES,
            "Start with full caches" ["", ""] "Before the run, every cache is filled with videos drawn by popularity.";
        PeersPersistent "peers.persistent" = "false", Kind::Switch, VISITS,
            "Persistent caches" ["", ""] "A user's cache is kept from one visit to the next.";
        PeersChurn "peers.churn" = "0", real(0.0, 1.0, 0.0, 0.2), CHURN,
            "Churn" ["per round", ""] "The rate at which a peer is replaced by a newcomer with an empty cache.";
        PeersOnline "peers.online" = "1", real(0.01, 1.0, 0.05, 1.0), CHURN,
            "Time online" ["of the time", ""] "Peers go off- and online at random, keeping their caches. Outside rounds, asking brings a peer online.";
        PeersSession "peers.session" = "240", real(0.1, 1e6, 5.0, 1440.0), ON_OFF,
            "Mean time online" ["min", ""] "How long a peer stays online on average.";
        PeersCountUploads "peers.count_uploads" = "true", Kind::Switch, DECLARED,
            "Uploads count as use" ["", ""] "Serving a copy to another peer makes it recently and more often used.";
    }
    Proxy {
        ProxyPolicy "proxy.policy" = "none", Kind::ProxyPolicy, BARE_SYSTEM,
            "Proxy policy" ["", ""] "The proxy of every system that does not name its own.";
        ProxyCache "proxy.cache" = "5%", Kind::Size { slider: (0.0, 10_000.0) }, PROXY,
            "Proxy cache" ["videos", "C"] "The storage of each proxy.";
        ProxyUploadSlots "proxy.upload_slots" = "unlimited", or("unlimited", whole(0, 10_000_000, 1, 1000)), PROXY,
            "Proxy upload slots" ["streams", ""] "How many viewers a proxy can serve from its cache at once. A request that finds no free slot goes on to the next source.";
        ProxyFetch "proxy.fetch" = "range", Kind::Fetch, FETCHING,
            "A miss fetches" ["", ""] "Just what was asked for, the whole file as plain nginx does, or the slice of the file that holds it. An HLS segment is a file.";
        ProxyTtl "proxy.ttl" = "unlimited", or("unlimited", real(0.0, 1e9, 10.0, 604_800.0)), ON_DEMAND,
            "Time to live" ["s", "TTL"] "How long a copy may be served before it is fetched again. In nginx it is proxy_cache_valid.";
        ProxyInactive "proxy.inactive" = "unlimited", or("unlimited", real(0.0, 1e9, 10.0, 604_800.0)), ON_DEMAND,
            "Time unused" ["s", ""] "A copy that goes unused for this long is dropped. In nginx it is inactive, which is 600 unless you set it.";
        ProxyMinUses "proxy.min_uses" = "1", whole(1, 1000, 1, 10), ON_DEMAND,
            "Cache from request" ["", ""] "At 2, a file or a slice is cached only when it is asked for a second time. In nginx it is proxy_cache_min_uses.";
        ProxyThreshold "proxy.threshold" = "0", real(0.0, 1000.0, 0.0, 2.0), DECLARED,
            "Smart-update threshold" ["", ""] "The proxy updates less often while an update saves less than this share of the origin's traffic.";
        CostRatio "cost.ratio" = "1", real(0.0, 1000.0, 0.0, 4.0), DECLARED,
            "Price ratio" ["", ""] "The price of a byte that refills the proxy, over that of a byte sent to a viewer.";
        ProxyOutage "proxy.outage" = "0", SHARE, PROXY,
            "Proxy outage" ["of the run", ""] "How long the proxy is down. It keeps its cache.";
        ProxyOutageStart "proxy.outage_start" = "0.6", SHARE, OUTAGE,
            "Outage begins" ["of the run", ""] "When the proxy goes down.";
    }
    Domains {
        DomainsCount "domains.count" = "1", whole(1, limits::DOMAINS, 1, 32), ALWAYS,
            "Domains" ["domains", "D"] "How many networks the viewers are split into, each behind its own gateway. A trace with a domain column sets it.";
        DomainsSkew "domains.skew" = "0", real(0.0, 3.0, 0.0, 2.0), DOMAINS,
            "Skew among domains" ["", ""] "The Zipf skew of the domains' sizes. At 0 all are alike. A trace's domain column overrides it.";
        DomainsTaste "domains.taste" = "0", SHARE, TASTE,
            "Local taste" ["of the videos", ""] "The share of videos that have another rank in each domain. At 0 all domains have the same favourites, and at 1 each has its own.";
        DomainsProxied "domains.proxied" = "1", SHARE, PROXIED,
            "Domains with a proxy" ["of the domains", ""] "The largest domains get theirs first.";
        DiscoveryLocality "discovery.locality" = "any", Kind::Choice(&[
            ("any", "In any domain"),
            ("near-first", "In the same domain first"),
            ("near-only", "In the same domain only"),
        ]), FAR_PEERS,
            "Where to look for peers" ["", ""] "Whether a viewer prefers holders behind its own gateway.";
        ParentPolicy "parent.policy" = "none", Kind::Choice(&[
            ("none", "No parent"),
            ("lru", "LRU"),
            ("fifo", "FIFO"),
            ("lfu", "LFU"),
            ("clock", "CLOCK"),
            ("arc", "ARC"),
            ("gdsf", "GDSF"),
            ("w-tinylfu", "W-TinyLFU"),
            ("sieve", "SIEVE"),
            ("s3fifo", "S3-FIFO"),
            ("prop", "PROP"),
        ]), ALWAYS,
            "Parent cache" ["", ""] "One cache between all domains and the origin, in every system. It hears only what the domains miss, and keeps what passes through it.";
        ParentCache "parent.cache" = "10%", Kind::Size { slider: (0.0, 10_000.0) }, PARENT,
            "Parent cache size" ["videos", ""] "The parent's storage.";
        GatewayCapacity "gateway.capacity" = "unlimited", or("unlimited", real(0.0, 1e9, 1.0, 10_000.0)), ALWAYS,
            "Gateway capacity" ["Mbit/s", ""] "The link into each domain. Fetches slow down as it fills. What exceeds it in any five minutes is late, and counts as jitter.";
    }
    Delivery {
        DeliveryOwnCache "delivery.own_cache" = "true", Kind::Switch, PEERS,
            "Play from one's own cache" ["", ""] "When off, a viewer downloads even what it holds, as Wu and Li's model has it.";
        DeliveryOrder "delivery.order" = "proxy-first", Kind::Choice(&[
            ("proxy-first", "Proxy first"),
            ("peers-first", "Peers first"),
        ]), BOTH,
            "Who is asked first" ["", ""] "The viewer's own cache always comes first, and the origin last.";
        DeliveryChoice "delivery.choice" = "random", Kind::Choice(&[
            ("random", "A random holder"),
            ("freest", "The holder with most free slots"),
            ("fullest", "The holder with most of the video"),
        ]), PEERS,
            "Which holder serves" ["", ""] "The fullest holder is chosen once for a video; the others anew for each segment.";
        DeliveryHoldersPick "delivery.holders_pick" = "false", Kind::Switch, POLLED,
            "Holders pick" ["", ""] "Each holder answers a random one of the slot's requests, even if another answers it too. When off, no upload is wasted.";
        DiscoveryKind "discovery.kind" = "tracker", Kind::Choice(&[
            ("tracker", "Tracker"),
            ("can", "CAN distributed hash table"),
            ("neighbours", "Random neighbours"),
        ]), PEERS,
            "Discovery" ["", ""] "How a viewer finds holders.";
        DiscoveryList "discovery.list" = "all", or("all", whole(1, 10_000, 1, 50)), PEERS,
            "Holders returned" ["peers", ""] "How many holders, drawn at random, a viewer learns of.";
        DiscoveryFraction "discovery.fraction" = "0", SHARE, FULLEST,
            "Least a holder must have" ["of the video", "f"] "A peer with less of the video is not returned.";
        DiscoveryNeighbours "discovery.neighbours" = "50", whole(1, 1000, 2, 100), NEIGHBOURS,
            "Neighbours" ["peers", "k"] "How many peers a viewer can ask, on average.";
        CanDimensions "can.dimensions" = "3", whole(1, 4, 1, 4), CAN,
            "CAN dimensions" ["", "d"] "More dimensions give shorter routes and more neighbours.";
        CanMessage "can.message" = "74", whole(1, 10_000, 20, 200), CAN,
            "Message size" ["bytes", ""] "One message over one hop: 20 bytes, or 74 with TCP/IP and Ethernet headers.";
        CanTolerance "can.tolerance" = "0.25", real(0.0, 100.0, 0.0, 1.0), CAN,
            "Notify tolerance" ["", ""] "Holders are notified once a segment's requests or copies have changed by this share.";
        CanOverhead "can.overhead" = "hops", Kind::Choice(&[
            ("hops", "A message for each hop"),
            ("operations", "A message for each operation"),
        ]), CAN,
            "What the overhead counts" ["", ""] "Whether the routing overhead counts a message again at every peer that forwards it.";
        OriginSlowest "origin.slowest" = "2", real(0.0, 100.0, 0.0, 2.0), ALWAYS,
            "Slowest origin link" ["× encoding rate", ""] "Each video's link is drawn between the two speeds. Below 1, playback jitters.";
        OriginFastest "origin.fastest" = "2", real(0.0, 100.0, 0.0, 4.0), ALWAYS,
            "Fastest origin link" ["× encoding rate", ""] "The other end of that range.";
    }
    Delays {
        RttProxy "rtt.proxy" = "5", ROUND_TRIP, PROXY,
            "Round trip to the proxy" ["ms", ""] "Round-trip times make up the start-up delay, and change nothing else.";
        RttLookup "rtt.lookup" = "60", ROUND_TRIP, PEERS,
            "Time to find holders" ["ms", ""] "The time that a lookup takes, with any kind of discovery.";
        RttPeer "rtt.peer" = "20", ROUND_TRIP, PEERS,
            "Round trip to a near peer" ["ms", ""] "For a holder in the same domain. One that fails or is busy costs it too.";
        RttFarPeer "rtt.far_peer" = "80", ROUND_TRIP, FAR_PEERS,
            "Round trip to a far peer" ["ms", ""] "For a holder in another domain. One that fails or is busy costs it too.";
        RttParent "rtt.parent" = "30", ROUND_TRIP, PARENT,
            "Round trip to the parent" ["ms", ""] "A miss there costs it as well as the origin's.";
        RttOrigin "rtt.origin" = "120", ROUND_TRIP, ALWAYS,
            "Round trip to the origin" ["ms", ""] "The origin is asked last, after every other try.";
    }
    Policies {
        UpdatePeriod "update.period" = "20", real(0.1, 1e6, 1.0, 100.0), DECLARED,
            "Update period" ["rounds", "T"] "The beat of periodic work. PopCap's peers refresh at T, 3T, … and its proxy at 2T, 4T, ….";
        EstimatorRecency "estimator.recency" = "true", Kind::Switch, DECLARED,
            "Recency in the estimate" ["", ""] "Estimated popularity falls while a video goes unrequested. Without this it is the long-term rate.";
        CountersWindow "counters.window" = "all", or("all", real(0.2, 1e6, 2.0, 800.0)), COUNTERS,
            "Counter window" ["rounds", ""] "The server's counters forget what is older than this.";
        PropFactor "prop.factor" = "log", Kind::Choice(&[
            ("log", "log p"),
            ("sqrt", "√p"),
            ("linear", "p"),
            ("square", "p²"),
            ("simple", "Simple: one copy"),
        ]), DECLARED,
            "Adjustment factor" ["", "f(p)"] "The function of popularity in PROP's utility.";
        PropCountsOffline "prop.counts_offline" = "false", Kind::Switch, SIMPLE,
            "Offline copies count" ["", ""] "A segment is not cached again even while its one holder is offline.";
        LruUnit "lru.unit" = "segment", Kind::Choice(&[
            ("segment", "The least recently used segment"),
            ("stream", "The end of the least recently used video"),
        ]), DECLARED,
            "What LRU peers evict" ["", ""] "By segments, a video loses its beginning first, since that was watched first.";
        PvcShort "pvc.short" = "0.5", real(0.001, 1.0, 0.05, 1.0), DECLARED,
            "Short average's weight" ["", ""] "The weight of the newest gap between requests in the short moving average.";
        PvcLong "pvc.long" = "0.125", real(0.001, 1.0, 0.01, 0.35), DECLARED,
            "Long average's weight" ["", ""] "The weight of the newest gap in the long moving average.";
        PvcBatch "pvc.batch" = "1", whole(1, 10_000, 1, 100), DECLARED,
            "Eviction batch" ["segments", "b"] "How many segments are evicted at a time.";
        PvcSilence "pvc.silence" = "true", Kind::Switch, DECLARED,
            "Silence cools a video" ["", ""] "A silence longer than the short average counts as a gap before it has ended.";
        PvcAllHot "pvc.all_hot" = "least-popular", Kind::Choice(&[
            ("least-popular", "The least popular"),
            ("oldest", "The longest cached"),
        ]), DECLARED,
            "Victim when all are hot" ["", ""] "Which video is thinned when none is cold.";
        PvcFirstUpload "pvc.first_upload" = "hot", Kind::Choice(&[
            ("hot", "Hot"),
            ("cold", "Cold"),
        ]), DECLARED,
            "A video at its first upload" ["", ""] "After one gap between requests the two averages are equal. This says what that means.";
        PvcFromOrigin "pvc.from_origin" = "true", Kind::Switch, DECLARED,
            "Cache what the origin serves" ["", ""] "With no provider to call a video hot or cold, cache it.";
        WuLiWeights "wu-li.weights" = "total", Kind::Choice(&[
            ("total", "u/N, as in the paper"),
            ("per-copy", "u divided by the copies"),
        ]), DECLARED,
            "Eviction weights" ["", "q"] "How the planned evictions u become each holder's chance of evicting.";
        HaExponent "ha.exponent" = "2", real(0.0, 10.0, 0.0, 4.0), DECLARED,
            "Availability exponent" ["", ""] "Availability is copies to this power, over requests.";
        FormulaAdmit "formula.admit" = "1", Kind::Formula(Keeper::Peer), DECLARED,
            "Admission rule" ["", ""] "The chance of caching what was just watched: true or 1 for always, false or 0 for never.";
        FormulaEvict "formula.evict" = "last_used", Kind::Formula(Keeper::Peer), DECLARED,
            "Eviction score" ["", ""] "The copy with the lowest score is evicted first.";
        FormulaWholeVideos "formula.whole_videos" = "false", Kind::Switch, DECLARED,
            "Keep whole videos" ["", ""] "Where one peer serves a whole play, as in PVC, a video is kept or evicted whole, and is declined if it scores lowest. The scarcity policies always do so.";
        ProxyAdmit "proxy.admit" = "1", Kind::Formula(Keeper::Proxy), DECLARED,
            "Proxy's admission rule" ["", ""] "The chance that the proxy keeps what it has just fetched: true or 1 for always, false or 0 for never.";
        ProxyEvict "proxy.evict" = "last_used", Kind::Formula(Keeper::Proxy), DECLARED,
            "Proxy's eviction score" ["", ""] "The proxy evicts the copy with the lowest score first.";
        S3fifoSmall "s3fifo.small" = "0.1", real(0.01, 0.99, 0.02, 0.5), DECLARED,
            "Small queue" ["of the cache", ""] "The part of the proxy in which newcomers must prove themselves.";
        S3fifoHits "s3fifo.hits" = "1", whole(1, 3, 1, 3), DECLARED,
            "Hits to move on" ["hits", ""] "How often a newcomer must be used in the small queue to reach the main one. libCacheSim asks for two.";
        S3fifoFillMain "s3fifo.fill_main" = "false", Kind::Switch, DECLARED,
            "Fill the main queue first" ["", ""] "Until the cache is first full, newcomers that find the small queue full go straight to the main one, as in libCacheSim.";
    }
}
