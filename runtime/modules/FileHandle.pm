package FileHandle;
use strict;
use IO::File;
use IO::Handle qw(_IOFBF _IOLBF _IONBF);
use Fcntl ();

our $VERSION   = '2.05';
our @ISA       = ('IO::File');
our @EXPORT    = qw(_IOFBF _IOLBF _IONBF);
our @EXPORT_OK = qw(
    pipe autoflush output_field_separator output_record_separator input_record_separator input_line_number format_page_number
    format_lines_per_page format_lines_left format_name format_top_name format_line_break_characters format_formfeed print printf
    getline getlines
);

# Old code calls the methods as functions of this package.
for my $name (grep({ $_ ne 'pipe' } @EXPORT_OK), qw(
    new new_from_fd fdopen open close fileno getc ungetc gets eof flush error clearerr seek tell getpos setpos binmode
    new_tmpfile setbuf setvbuf DESTROY
)) {
    no strict 'refs';
    *$name = IO::File->can($name);
}

Fcntl->import;

sub import {
    my ($class, @names) = @_;
    Exporter::export($class, scalar caller, @names);
    Exporter::export('Fcntl', scalar caller);
}

sub pipe {
    my ($reader, $writer) = (IO::Handle->new, IO::Handle->new);
    CORE::pipe($reader, $writer) or return undef;
    return ($reader, $writer);
}

1;
