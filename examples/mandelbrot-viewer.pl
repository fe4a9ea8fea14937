# Zooms into the Mandelbrot set in a window, until a key is pressed or the window is closed.
#
#     perl2js run examples/mandelbrot-viewer.pl [FRAMES]
use strict;
use warnings;
use SDL2;

my $frames = shift // 600;
my ($width, $height, $limit) = (640, 480, 256);
my ($center_x, $center_y, $span) = (-0.743643887, 0.131825904, 3);

sub escape_time {
    my ($cr, $ci, $limit) = @_;
    my ($zr, $zi, $steps) = (0, 0, 0);
    while ($steps < $limit && $zr * $zr + $zi * $zi <= 4) {
        ($zr, $zi) = ($zr * $zr - $zi * $zi + $cr, 2 * $zr * $zi + $ci);
        $steps++;
    }
    return $steps;
}

sub wants_to_stop {
    while (my $event = SDL2::poll_event()) {
        return 1 if $event == SDL2::QUIT || $event == SDL2::KEYDOWN;
    }
    return 0;
}

SDL2::init(SDL2::INIT_VIDEO) == 0 or die 'Cannot start SDL: ', SDL2::get_error(), "\n";
my $window   = SDL2::create_window('Mandelbrot', $width, $height, 0) or die SDL2::get_error(), "\n";
my $renderer = SDL2::create_renderer($window, 0)                     or die SDL2::get_error(), "\n";
my $texture  = SDL2::create_texture($renderer, $width, $height)      or die SDL2::get_error(), "\n";

my $shown = 0;
while ($shown < $frames && !wants_to_stop()) {
    my $step = $span / $width;
    # The block is pure, so it runs on every core.
    my @colors = map {
        my $steps = escape_time($center_x + ($_ % $width - $width / 2) * $step, $center_y + (int($_ / $width) - $height / 2) * $step, $limit);
        0xff000000 + ($steps == $limit ? 0 : $steps * 9 % 256 * 65536 + $steps * 5 % 256 * 256 + $steps * 13 % 256);
    } 0 .. $width * $height - 1;
    SDL2::update_frame($texture, \@colors);
    SDL2::render_copy($renderer, $texture);
    SDL2::render_present($renderer);
    $span *= 0.97;
    $shown++;
}
SDL2::quit();
print "Frames shown: $shown\n";
