//! The last step of trunk's build, which `Trunk.toml` names. It adds what trunk cannot make: the
//! lessons as one file, the manual, the build's version in every address, and the page as a single file.

mod manual;
mod markdown;
mod single_file;
mod site;

use site::{Result, Site};
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

/// The name and the text of each lesson file. The page fetches them when the Lessons are first opened.
fn lessons() -> Result<Vec<u8>> {
    let folder = Site::read(Path::new("web/lessons"))?;
    let names = folder.names().filter(|name| name.ends_with(".toml"));
    let lessons = names.map(|name| Ok((name, folder.text(name)?)));
    Ok(serde_json::to_vec(&lessons.collect::<Result<Vec<_>>>()?)?)
}

fn finish() -> Result<()> {
    let folder = env::var_os("TRUNK_STAGING_DIR")
        .ok_or("this program is a step of trunk's build. Run `trunk build` instead")?;
    let folder = Path::new(&folder);
    fs::write(folder.join("lessons.json"), lessons()?)?;
    let sources = ["README.md", "docs", "index.html", "web/manual.html"];
    for (address, html) in manual::pages(&Site::read_parts(Path::new("."), &sources)?)? {
        let file = folder.join(address);
        fs::create_dir_all(file.parent().expect("it is in a folder"))?;
        fs::write(file, html)?;
    }
    let site = Site::read(folder)?;
    fs::write(folder.join("popcap-lab.html"), single_file::pack(&site)?)?;
    fs::write(folder.join("index.html"), site.versioned_page()?)?;
    Ok(())
}

fn main() -> ExitCode {
    match finish() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
