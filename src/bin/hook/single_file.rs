//! Packs the site into one HTML file that works from disk, with no network. `web/loader.js` looks
//! for each script, wasm file, record and page of the manual inside the page before it fetches one.

use crate::site::{Result, Site, rewrite};
use base64::prelude::{BASE64_STANDARD, Engine};
use sha2::{Digest, Sha256};

/// A file as an inline element. Its hash joins `allowed`, for the Content-Security-Policy.
fn inline(site: &Site, tag: &str, name: &str, allowed: &mut Vec<String>) -> Result<String> {
    // The HTML parser turns CRLF into LF before the hash is taken.
    let text = site.text(name)?.replace("\r\n", "\n");
    if text.to_ascii_lowercase().contains(&format!("</{tag}")) {
        return Err(format!("{name} would end its own <{tag}>. Write </{tag} as <\\/{tag}").into());
    }
    let hash = BASE64_STANDARD.encode(Sha256::digest(&text));
    allowed.push(format!("'sha256-{hash}'"));
    Ok(format!("<{tag}>{text}</{tag}>"))
}

/// The files that the page would otherwise fetch, in elements that are never run.
fn assets(site: &Site, loader: &str) -> Result<String> {
    let is_fetched = |name: &&str| {
        let ending = name.rsplit('.').next();
        let is_of_the_manual = name.starts_with("manual");
        *name != loader && (is_of_the_manual || matches!(ending, Some("js" | "json" | "wasm")))
    };
    let holder = |name| {
        let content = BASE64_STANDARD.encode(site.bytes(name)?);
        Ok(format!(
            "<script type=\"application/octet-stream\" data-asset=\"{name}\">{content}</script>\n"
        ))
    };
    site.names().filter(is_fetched).map(holder).collect()
}

/// The site's policy, changed to allow nothing inline but these scripts and styles, and no request at all.
fn offline_policy(policy: &str, scripts: &[String], styles: &[String]) -> String {
    let offline = |directive: &str| match directive.split(' ').next() {
        Some("script-src") => format!("script-src blob: 'wasm-unsafe-eval' {}", scripts.join(" ")),
        Some("style-src") => format!("style-src {}", styles.join(" ")),
        Some("worker-src") => "worker-src blob:".into(),
        Some("connect-src") => "connect-src 'none'".into(),
        _ => directive.into(),
    };
    let directives = policy.split(';').map(str::trim);
    directives.map(offline).collect::<Vec<_>>().join("; ")
}

pub fn pack(site: &Site) -> Result<String> {
    // The address before a file's name is trunk's `public_url`.
    const STYLESHEET: &str = r#"<link rel="stylesheet" href="(?:[^"]*/)?([^"]+)"[^>]*>"#;
    const SCRIPT: &str = r#"<script src="(?:[^"]*/)?([^"]+)"[^>]*></script>"#;
    const PRELOAD: &str = r#"<link rel="preload"[^>]*>"#;

    let page = site.text("index.html")?;
    let policy = page.split('"').find(|text| text.starts_with("default-src"));
    let policy =
        policy.ok_or("index.html has no Content-Security-Policy that starts with default-src")?;
    let (mut scripts, mut styles) = (Vec::new(), Vec::new());
    let page = rewrite(page, PRELOAD, |_| Ok(String::new()))?;
    let page = rewrite(&page, STYLESHEET, |found| {
        inline(site, "style", &found[1], &mut styles)
    })?;
    let page = rewrite(&page, SCRIPT, |found| {
        Ok(assets(site, &found[1])? + &inline(site, "script", &found[1], &mut scripts)?)
    })?;
    Ok(page.replacen(policy, &offline_policy(policy, &scripts, &styles), 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    const PAGE: &str = concat!(
        r#"<meta content="default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'">"#,
        r#"<link rel="stylesheet" href="./a.css"/><link rel="preload" href="./app.js">"#,
        r#"<script src="./loader.js"></script>"#,
    );

    fn packed(page: &str, loader: &str) -> std::result::Result<String, String> {
        let site = Site::of(&[
            ("index.html", page),
            ("a.css", ""),
            ("loader.js", loader),
            ("recorded/a.json", "{}"),
        ]);
        pack(&site).map_err(|error| error.to_string())
    }

    #[test]
    fn the_policy_allows_the_inline_code_and_nothing_else() {
        // These are the SHA-256 hashes of "abc" and of no text.
        let expected = concat!(
            r#"<meta content="default-src 'none'; script-src blob: 'wasm-unsafe-eval' "#,
            "'sha256-ungWv48Bz+pBQUDeXa4iI7ADYaOWF3qctBD/YfIAFa0='; ",
            "style-src 'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='; ",
            r#"connect-src 'none'"><style></style>"#,
            r#"<script type="application/octet-stream" data-asset="recorded/a.json">e30=</script>"#,
            "\n<script>abc</script>",
        );
        assert_eq!(packed(PAGE, "abc").unwrap(), expected);
    }

    #[test]
    fn a_checkout_with_windows_line_ends_gives_the_same_file() {
        assert_eq!(
            packed(PAGE, "a\r\nb").unwrap(),
            packed(PAGE, "a\nb").unwrap()
        );
    }

    #[test]
    fn a_page_that_cannot_be_packed_stops_the_build() {
        let refusal = |page: &str, loader| packed(page, loader).unwrap_err();
        assert!(refusal(PAGE, "'</SCRIPT>'").starts_with("loader.js would end its own <script>"));
        assert!(refusal(&PAGE.replace("a.css", "b.css"), "").contains("b.css is missing"));
        assert!(
            refusal(&PAGE.replace("<script src", "<script defer src"), "")
                .contains("nothing like <script")
        );
        assert!(
            refusal(&PAGE.replace("default-src", "img-src"), "")
                .contains("Content-Security-Policy")
        );
    }
}
