mod listed;
mod playing;
mod sweeping;
