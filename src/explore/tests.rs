use super::worker::Worker;
use crate::game::{Fragment, PartialGame, Player, Priority};
use crate::samples::exploring;

/// A cycle that Odd wins, unless Even's vertex is open and gets a way out.
fn cycle() -> [Fragment; 2] {
    let mut game = PartialGame::default();
    let [root, back] = [Player::Even, Player::Odd].map(|owner| game.add_vertex(owner));
    game.add_edge(root, back, Priority::NEUTRAL);
    game.add_edge(back, root, Priority(1));
    let open = game.fragment(root);
    game.close(root);
    [open, game.fragment(root)]
}

#[test]
fn the_worker_halts_the_explorer_once_the_initial_vertex_is_won() {
    let is_halted_by = |fragment| {
        exploring(|context, budget| {
            let explorer = budget.child();
            std::thread::scope(|scope| {
                let mut worker = Worker::spawn(scope, budget, &explorer, context).unwrap();
                worker.submit(fragment);
                assert_eq!(
                    worker.wait().unwrap().solution.provisional_winner,
                    Player::Odd
                );
            });
            explorer.check().is_err()
        })
    };
    assert_eq!(cycle().map(is_halted_by), [false, true]);
}
