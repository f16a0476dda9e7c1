//! `--set NAME=VALUE`, which changes a parameter of the solver.

use std::sync::Arc;

use tauten_solver::Parameters;

#[derive(clap::Args, Debug)]
pub struct Settings {
    /// Change a parameter of the search, for experiments; `--set help` lists them. Their names may
    /// change in any release
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = parse_setting)]
    settings: Vec<String>,
}

impl Settings {
    pub fn parameters(&self) -> Arc<Parameters> {
        let mut parameters = Parameters::default();
        for setting in &self.settings {
            parameters.set(setting).expect("the setting was checked");
        }
        Arc::new(parameters)
    }
}

/// Ends the process after `help`, as `--help` does.
fn parse_setting(text: &str) -> Result<String, String> {
    if text == "help" {
        let lines = Parameters::list().into_iter();
        let lines = lines.map(|it| format!("{}={}\n    {}\n", it.name, it.default, it.meaning));
        _ = std::io::Write::write_all(&mut std::io::stdout(), lines.collect::<String>().as_bytes());
        std::process::exit(0);
    }
    match Parameters::default().set(text) {
        Ok(()) => Ok(text.into()),
        Err(cause) => Err(format!("{cause}; `--set help` lists the parameters")),
    }
}
