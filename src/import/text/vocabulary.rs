//! The names that people and servers give to columns.

use crate::import::options::Role;

/// Each list is separated by spaces. A name is written without case, spaces or punctuation.
pub struct Vocabulary {
    pub role: Role,
    /// Whole names, the surest first.
    pub names: &'static str,
    /// Whole names that are as often used for something else.
    pub vague_names: &'static str,
    /// A name with one of these words in it may mean the role, if it ends in that word, in a unit or in
    /// one of `endings`. A star stands for any ending.
    pub words: &'static str,
    pub endings: &'static str,
    /// Words that rule the role out.
    pub against: &'static str,
}

impl Vocabulary {
    pub fn of(role: Role) -> &'static Self {
        (VOCABULARY.iter().find(|known| known.role == role)).expect("every role has names")
    }

    const fn only(role: Role, names: &'static str) -> Self {
        Self {
            role,
            names,
            vague_names: "",
            words: "",
            endings: "",
            against: "",
        }
    }
}

/// Words that make a time the length of something, such as a latency, where its values allow that.
pub const WORDS_OF_A_LATENCY: &str =
    "request response upstream taken elapsed latency firstbyte watch play stay";

/// A name that has words of several roles gets the first of them.
pub const VOCABULARY: [Vocabulary; 19] = [
    Vocabulary {
        role: Role::Views,
        names: "views viewcount view plays playcount aufrufe vues vistas visualizaciones visualizações \
                visualizzazioni weergaven просмотры 視聴回数 再生回数 조회수 观看次数",
        vague_names: "hits hitcount requests requestcount accesses accesscount downloads popularity frequency \
                      freq count",
        words: "views",
        endings: "*",
        against: "",
    },
    Vocabulary {
        role: Role::Range,
        names: "contentrange senthttpcontentrange sccontentrange range httprange csrange byterange \
                scrangestart rangestart byteoffset startbyte",
        vague_names: "offset",
        words: "range",
        endings: "header start",
        against: "if accept age date",
    },
    Vocabulary::only(Role::RangeEnd, "scrangeend rangeend endbyte lastbyte"),
    Vocabulary {
        role: Role::Status,
        names: "status statuscode httpstatus scstatus edgeresponsestatus responsestatus responsecode httpcode",
        vague_names: "code response result",
        words: "status",
        endings: "code",
        against: "upstream origin target backend cache win32",
    },
    Vocabulary {
        role: Role::Method,
        names: "method httpmethod requestmethod csmethod verb",
        vague_names: "",
        words: "method",
        endings: "",
        against: "",
    },
    Vocabulary::only(
        Role::Query,
        "csuriquery uriquery urlquery querystring query args",
    ),
    Vocabulary::only(
        Role::Host,
        "cshost httphost requesthost clientrequesthost xhostheader vhost urldomain",
    ),
    Vocabulary::only(
        Role::Domain,
        "domain domainid site siteid region regionid isp edgelocation xedgelocation edgecolocode pop",
    ),
    Vocabulary::only(Role::Repeats, "opcount repeats"),
    Vocabulary {
        role: Role::Size,
        names: "size bytes filesize videosize objectsize objsize bodybytessent bytessent sentbytes scbytes \
                edgeresponsebodybytes edgeresponsebytes responsebytes responsesize contentlength größe taille \
                tamaño サイズ",
        vague_names: "",
        words: "bytes size",
        endings: "sent served out transferred delivered",
        against: "request req cs received read in header headers key upload upstream origin cache window \
                  buffer screen frame sample",
    },
    Vocabulary {
        role: Role::Client,
        names: "clientid client userid user peerid peer viewerid viewer clientip ip customerid uid cip \
                remoteaddr remoteip ipaddress remotehost httpxforwardedfor xforwardedfor remoteuser",
        vague_names: "",
        words: "client user username viewer customer subscriber visitor profile account member device session",
        endings: "id name ip addr address key hash uuid",
        against: "server s dst dest destination target upstream backend origin edge local agent country city",
    },
    Vocabulary {
        role: Role::Video,
        names: "videoid video movieid movie filmid film objectid objid object obj contentid itemid item clipid \
                clip assetid mediaid fileid vid lbn url requesturi clientrequesturi uri csuri csuristem path",
        vague_names: "request key id filename file content コンテンツ videotitle videoname 動画のタイトル title name \
                      titel titre",
        words: "url uri path video movie film episode programme program asset object content media title",
        endings: "id name key hash query stem",
        against: "referer referrer redirect location thumbnail image avatar page channel category log source",
    },
    Vocabulary {
        role: Role::Time,
        names: "timestamp time datetime requesttime accesstime clocktime unixtime epoch ts t timeiso8601 \
                timelocal msec edgestarttimestamp zeit uhrzeit heure hora 日時",
        vague_names: "",
        words: "timestamp time datetime unix epoch",
        endings: "*",
        against: "upload uploaded publish published release released birth expires expiry modified zone taken \
                  elapsed watch play stay",
    },
    Vocabulary {
        role: Role::Date,
        names: "date day datum fecha 日付",
        vague_names: "",
        words: "date",
        endings: "",
        against: "upload uploaded publish published release released birth expires expiry modified",
    },
    Vocabulary {
        role: Role::Length,
        names: "length duration videolength videoduration runtime len länge dauer durée duración 長さ",
        vague_names: "seconds minutes",
        words: "duration runtime",
        endings: "",
        against: "average avg mean view watch watched play played session request response origin",
    },
    Vocabulary::only(Role::Rating, "rating stars"),
    Vocabulary::only(Role::Genres, "genres"),
    Vocabulary::only(
        Role::Cache,
        "upstreamcachestatus cachestatus cachecachestatus xedgeresponseresulttype xedgeresulttype xcache",
    ),
    Vocabulary::only(Role::Elapsed, "timetaken elapsed"),
];
