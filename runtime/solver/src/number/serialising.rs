//! The forms in which serde writes numbers. An integer is its decimal text, `inf` or `sup`, since
//! few formats hold integers of any size. A domain is the list of its ranges.

use num_bigint::BigInt;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Domain, Int};

impl Serialize for Int {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("{self:?}"))
    }
}

impl<'de> Deserialize<'de> for Int {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Int, D::Error> {
        match String::deserialize(deserializer)?.as_str() {
            "inf" => Ok(Int::NegInfinity),
            "sup" => Ok(Int::Infinity),
            text => text.parse::<BigInt>().map(Int::from).map_err(Error::custom),
        }
    }
}

impl Serialize for Domain {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Vec::from_iter(self.ranges()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Domain {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Domain, D::Error> {
        let ranges = Vec::<(Int, Int)>::deserialize(deserializer)?;
        Domain::from_ranges(ranges).ok_or_else(|| Error::custom("a domain is empty"))
    }
}
