//! The names by which a user picks one of a few choices.

/// Implements `Display` and `FromStr` for an enum from one list, so that the two agree.
macro_rules! named {
    ($choices:ty, $noun:literal, $($choice:ident = $name:literal),+) => {
        #[doc = concat!("Its name: one of", $(" `", $name, "`",)+ ".")]
        impl std::fmt::Display for $choices {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(match self {
                    $(Self::$choice => $name,)+
                })
            }
        }

        /// From the name that it displays as. The error lists the names.
        impl std::str::FromStr for $choices {
            type Err = crate::Error;
            fn from_str(name: &str) -> crate::Result<Self> {
                let names = [$($name),+].join(", ");
                match name {
                    $($name => Ok(Self::$choice),)+
                    _ => Err(crate::Error::invalid(format!("there is no {} {name}: use one of {names}", $noun))),
                }
            }
        }
    };
}
pub(crate) use named;
