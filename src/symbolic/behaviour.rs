//! What one player's strategy should do besides winning. A `Step` describes a set of steps.

use std::convert::Infallible;

use crate::circuit::Wire;
use crate::game::Role;

#[derive(Clone)]
pub struct Behaviour<Step = Wire> {
    pub player: Role,
    /// The player wins only by a strategy that never keeps the opponent from meeting these.
    pub assumed: Option<Assumed<Step>>,
    /// The earlier one counts first.
    pub preferences: Vec<Preference<Step>>,
}

/// A play meets the assumptions iff each step keeps all rules, and each goal recurs.
#[derive(Clone)]
pub struct Assumed<Step> {
    pub rules: Vec<Step>,
    pub goals: Vec<Step>,
}

#[derive(Clone)]
pub enum Preference<Step> {
    /// Make each step one of these.
    Holds(Step),
    /// Meet a request as early as can be.
    Prompt(Request<Step>),
}

#[derive(Clone)]
pub struct Request<Step> {
    /// It is made in this step, or was made before and has had no response since.
    pub is_open: Step,
    pub response: Step,
    /// Whether the goals of the game may have to wait for it.
    pub is_urgent: bool,
}

impl<Step> Behaviour<Step> {
    /// The same with each set of steps described in another way.
    pub fn try_map<New, E>(
        self,
        mut image: impl FnMut(Step) -> Result<New, E>,
    ) -> Result<Behaviour<New>, E> {
        let mut all =
            |steps: Vec<Step>| steps.into_iter().map(&mut image).collect::<Result<_, E>>();
        let mut assumed = None;
        if let Some(Assumed { rules, goals }) = self.assumed {
            assumed = Some(Assumed {
                rules: all(rules)?,
                goals: all(goals)?,
            });
        }
        let preferences = self.preferences.into_iter();
        let preferences = preferences.map(|preference| preference.try_map(&mut image));
        Ok(Behaviour {
            player: self.player,
            assumed,
            preferences: preferences.collect::<Result<_, E>>()?,
        })
    }

    pub fn map<New>(self, mut image: impl FnMut(Step) -> New) -> Behaviour<New> {
        let Ok(mapped) = self.try_map(|step| Ok::<_, Infallible>(image(step)));
        mapped
    }
}

impl<Step> Default for Assumed<Step> {
    fn default() -> Self {
        Assumed {
            rules: Vec::new(),
            goals: Vec::new(),
        }
    }
}

impl<Step> Preference<Step> {
    pub fn is_urgent(&self) -> bool {
        matches!(self, Preference::Prompt(request) if request.is_urgent)
    }

    pub fn try_map<New, E>(
        self,
        mut image: impl FnMut(Step) -> Result<New, E>,
    ) -> Result<Preference<New>, E> {
        Ok(match self {
            Preference::Holds(steps) => Preference::Holds(image(steps)?),
            Preference::Prompt(request) => Preference::Prompt(Request {
                is_open: image(request.is_open)?,
                response: image(request.response)?,
                is_urgent: request.is_urgent,
            }),
        })
    }

    pub fn map<New>(self, mut image: impl FnMut(Step) -> New) -> Preference<New> {
        let Ok(mapped) = self.try_map(|step| Ok::<_, Infallible>(image(step)));
        mapped
    }

    /// The sets of steps that it speaks of, in the order in which `map` takes them.
    pub fn steps(&self) -> Vec<&Step> {
        match self {
            Preference::Holds(steps) => vec![steps],
            Preference::Prompt(request) => vec![&request.is_open, &request.response],
        }
    }
}
