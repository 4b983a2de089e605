mod listed;
mod mutating;
mod sweeping;
