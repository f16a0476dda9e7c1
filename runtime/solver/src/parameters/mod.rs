//! The numbers that steer search, each with its unit and meaning.
//!
//! *Work* is counted and not timed, so that a search on one thread repeats exactly. One unit takes
//! a few nanoseconds. No parameter changes the set of solutions.

mod learning;
mod portfolio;
mod reals;
mod search;

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

pub(crate) use learning::*;
pub(crate) use portfolio::*;
pub(crate) use reals::*;
pub(crate) use search::*;

/// One parameter, as `--set` sees it.
pub struct Parameter {
    /// The group and the field, such as `lns.initial_conflicts`.
    pub name: &'static str,
    pub meaning: &'static str,
    pub default: f64,
    pub range: RangeInclusive<f64>,
    pub(crate) is_integer: bool,
    assign: fn(&mut Parameters, f64),
}

/// Declares a group of parameters. Without a stated range, a value may be from a thousandth of its
/// default to a thousand times it.
macro_rules! group {
    (
        $(#[$doc:meta])* $field:ident: $group:ident {
            $($(#[doc = $meaning:literal])+ $name:ident: $type:ty = $default:literal $(in $range:expr)?,)*
        }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        pub(crate) struct $group {
            $($(#[doc = $meaning])+ pub $name: $type,)*
        }

        impl Default for $group {
            fn default() -> $group {
                $group { $($name: $default,)* }
            }
        }

        impl $group {
            pub(super) fn list() -> Vec<super::Parameter> {
                vec![$({
                    let default = $group::default().$name as f64;
                    let stated = [$((*$range.start() as f64..=*$range.end() as f64))?];
                    super::Parameter {
                        name: concat!(stringify!($field), ".", stringify!($name)),
                        meaning: concat!($($meaning),+).trim_start(),
                        default,
                        range: stated.into_iter().next().unwrap_or(default / 1e3..=default * 1e3),
                        is_integer: 0.5 as $type as f64 == 0.0,
                        assign: |all, value| all.$field.$name = value as $type,
                    }
                },)*]
            }
        }
    };
}
use group;

macro_rules! parameters {
    ($($field:ident: $group:ident,)*) => {
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        pub struct Parameters {
            $(pub(crate) $field: $group,)*
            /// Whether learners check all that they derive against their solutions.
            #[cfg(test)]
            pub(crate) is_audited: bool,
        }

        impl Parameters {
            pub fn list() -> Vec<Parameter> {
                [$($group::list(),)*].into_iter().flatten().collect()
            }
        }
    };
}

parameters! {
    search: SearchParameters,
    sharing: SharingParameters,
    portfolio: PortfolioParameters,
    lns: LnsParameters,
    cores: CoreParameters,
    local: LocalParameters,
    encoding: EncodingParameters,
    learning: LearningParameters,
    lp: LpParameters,

    reals: RealParameters,
    contraction: ContractionParameters,
    newton: NewtonParameters,
    roots: RootParameters,
    optima: OptimumParameters,
    exact: ExactParameters,
    tableau: TableauParameters,
}

impl Parameters {
    /// Changes the parameter that `NAME=VALUE` names. An error is a message for the user.
    pub fn set(&mut self, setting: &str) -> Result<(), String> {
        let (name, text) = setting.split_once('=').ok_or("write NAME=VALUE")?;
        let found = Parameters::list().into_iter().find(|it| it.name == name);
        let parameter = found.ok_or_else(|| format!("there is no parameter {name}"))?;
        let (mut least, most) = parameter.range.into_inner();
        let mut kind = "a number";
        if parameter.is_integer {
            (least, kind) = (least.ceil(), "an integer");
        }
        let fits = |value: &f64| {
            (least..=most).contains(value) && (!parameter.is_integer || value.fract() == 0.0)
        };
        let value = text.replace('_', "").parse().ok().filter(fits);
        let value = value.ok_or_else(|| format!("{name} is {kind} from {least} to {most}"))?;
        (parameter.assign)(self, value);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::Parameters;

    #[test]
    fn a_setting_changes_one_parameter_within_its_range() {
        let mut parameters = Parameters::default();
        assert_eq!(parameters.set("lns.initial_conflicts=1e2"), Ok(()));
        assert_eq!(parameters.lns.initial_conflicts, 100);
        for value in ["=0", "=1.5", "=-1", "=nan", "=1e99", "=", "", "s=1"] {
            let setting = format!("lns.initial_conflicts{value}");
            assert!(parameters.set(&setting).is_err(), "{setting}");
        }
        for it in Parameters::list() {
            assert!(it.range.contains(&it.default), "{}", it.name);
        }
    }
}
