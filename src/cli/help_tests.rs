//! Writes the commands' help as a page of the manual, and checks that the page is current.

use super::Cli;
use super::ledger::markdown;
use clap::{Arg, Command, CommandFactory};

fn row(arg: &Arg) -> [String; 2] {
    let takes_value = arg.get_action().takes_values();
    let flag = arg.get_long().map(|long| format!("--{long}"));
    let values = arg
        .get_value_names()
        .unwrap_or_default()
        .iter()
        .filter(|_| takes_value);
    let name = Vec::from_iter(flag.into_iter().chain(values.map(ToString::to_string))).join(" ");
    let mut help = arg.get_help().map(ToString::to_string).unwrap_or_default();
    let choices = Vec::from_iter(
        arg.get_possible_values()
            .iter()
            .map(|choice| format!("`{}`", choice.get_name())),
    );
    if takes_value && !choices.is_empty() {
        help += &format!(" ({})", choices.join(", "));
    }
    if let (true, [default]) = (takes_value, arg.get_default_values()) {
        help += &format!(" [default: {}]", default.display());
    }
    [&format!("`{name}`"), help.trim()].map(|cell| cell.replace('|', "\\|"))
}

fn table<'a>(args: impl Iterator<Item = &'a Arg>) -> String {
    markdown::table(&["Argument", "Meaning"], args.map(row))
}

/// Several commands share the flags for reading files, which are the only ones under a heading.
fn is_for_reading(arg: &&Arg) -> bool {
    arg.get_help_heading().is_some()
}

fn section(command: &Command) -> String {
    let (name, about) = (command.get_name(), command.get_about().expect("a summary"));
    let mut text = format!("\n## popcap {name}\n\n{about}.");
    if command.get_arguments().any(|arg| is_for_reading(&arg)) {
        text += " It also takes the flags for [reading files](#reading-files).";
    }
    text += "\n";
    text += &table(command.get_arguments().filter(|arg| !is_for_reading(arg)));
    text.extend(
        command
            .get_after_help()
            .map(|more| format!("\n{}\n", more.to_string().trim_end())),
    );
    text
}

fn page() -> String {
    let cli = Cli::command();
    let inspect = cli.find_subcommand("inspect").expect("a command");
    format!(
        "# Commands\n\nThis is what each command's `--help` says. It is written by `scripts/test rust reference_page`.\n\
         {}\n## Reading files\n\nEach of these is detected unless you give it. [Your log](../log.md#how-files-are-read) explains how.\n{}",
        cli.get_subcommands().map(section).collect::<String>(),
        table(inspect.get_arguments().filter(is_for_reading))
    )
}

#[test]
fn the_reference_page_of_the_commands_is_current() {
    crate::manual::assert_current("commands", &page());
}
