package Halfloop;

use strict;
use warnings;

use Carp qw(croak);
use Encode qw(decode encode);
use Exporter qw(import);
use File::Temp;

our @EXPORT_OK = qw(parse_hl format_hl parse_table run_tool filter);

my %NUMBERS = (line => [qw(xs ys xf yf)], arc => [qw(xs ys xf yf cx cy radius start sweep)]);
my %CONTROL = (n => "\n", t => "\t", r => "\r");

sub _attributes {
    my ($text, $number) = @_;
    my %attributes;
    while ($text =~ s/^\s*([^\s="]+)=(?:"((?:[^"\\]|\\.)*)"|([^\s"]\S*|))(?=\s|$)//a) {
        my ($key, $quoted, $value) = ($1, $2, $3);
        $value //= $quoted =~ s/\\(?:u([0-9A-Fa-f]{4})|(.))/defined $1 ? chr hex $1 : $CONTROL{$2} \/\/ $2/ger;
        $attributes{$key} = $value;
    }
    croak "line $number: '$text' is not key=value" if $text =~ /\S/;
    return \%attributes;
}

sub parse_hl {
    my ($text) = @_;
    my (@sheets, $in_stream, $ended);
    my $number = 0;
    for my $line (split /\r\n?|\n/, $text) {
        $number++;
        # A feature's exact faces are comments, but must be passed on.
        push @{ $sheets[-1]{brep} }, $1 if $in_stream && @sheets && $line =~ /^#brep (.*)/;
        my ($record, $rest) = $line =~ /^\x{FEFF}?\s*([^\s#]\S*)\s*(.*)/a or next;
        if ($record eq 'HL') {
            croak "line $number: the stream before has no end" if $in_stream;
            croak "line $number: this is not HL 1" unless $rest =~ /^1(\s|$)/;
            $in_stream = 1;
        } elsif (!$in_stream) {
            croak "line $number: a stream begins with HL 1";
        } elsif ($record eq 'end') {
            ($in_stream, $ended) = (0, 1);
        } elsif ($record eq 'sheet') {
            push @sheets, { attributes => _attributes($rest, $number), loops => [] };
        } elsif ($record eq 'loop' && @sheets && $rest =~ /^(\d+)(.*)/) {
            my ($id, $more) = ($1, $2);
            push @{ $sheets[-1]{loops} }, { id => $id, attributes => _attributes($more, $number), edges => [] };
        } elsif ($NUMBERS{$record} && @sheets && @{ $sheets[-1]{loops} }) {
            my %edge = (type => $record);
            for my $field ('entity', @{ $NUMBERS{$record} }) {
                $rest =~ s/^\s*(\S+)//a or croak "line $number: $field is missing";
                $edge{$field} = $1;
            }
            push @{ $sheets[-1]{loops}[-1]{edges} }, { %edge, attributes => _attributes($rest, $number) };
        } else {
            croak "line $number: '$record' does not belong here";
        }
    }
    croak 'the HL stops before end: the tool that wrote it failed' if $in_stream || !$ended;
    return @sheets;
}

sub _record {
    my ($attributes, @words) = @_;
    for my $key (sort keys %{ $attributes // {} }) {
        my $value = $attributes->{$key};
        if ($value !~ /^[^\s"'\\[:cntrl:]]+\z/) {
            $value =~ s/(["\\])/\\$1/g;
            $value =~ s/([[:cntrl:]])/sprintf '\\u%04X', ord $1/ge;
            $value = qq("$value");
        }
        push @words, "$key=$value";
    }
    return "@words\n";
}

sub format_hl {
    my (@sheets) = @_;
    my $text = "HL 1\n";
    for my $sheet (@sheets) {
        $text .= _record($sheet->{attributes}, 'sheet');
        for my $loop (@{ $sheet->{loops} }) {
            $text .= _record($loop->{attributes}, 'loop', $loop->{id});
            $text .= _record($_->{attributes}, @$_{ 'type', 'entity', @{ $NUMBERS{ $_->{type} } } }) for @{ $loop->{edges} };
        }
        $text .= "#brep $_\n" for @{ $sheet->{brep} // [] };
    }
    return "${text}end\n";
}

# The text of a cell, without its escapes and the mark that keeps a spreadsheet from running it.
sub _cell {
    my ($text) = @_;
    $text =~ s/\\(?:u\{([0-9A-Fa-f]+)\}|(.))/defined $1 ? chr hex $1 : $CONTROL{$2} \/\/ $2/ge;
    return $text =~ s/^'(?=\s*[-=+@"])//r;
}

sub parse_table {
    my @lines = split /\n/, shift;
    # A summary may stand before the header.
    shift @lines while @lines && $lines[0] =~ /^#/;
    my @columns = split /\t/, shift(@lines) // '';
    return map { my %row; @row{@columns} = map { _cell($_) } split /\t/, $_, -1; \%row } @lines;
}

# A file of these sheets, which lasts as long as the value that is returned.
sub _file_of {
    my $file = File::Temp->new;
    print {$file} encode('UTF-8', format_hl(@_)) and close $file or croak "cannot write $file: $!";
    return $file;
}

sub run_tool {
    my ($command, @sheets) = @_;
    my @inputs = !@sheets ? () : ref $sheets[0] eq 'ARRAY' ? @sheets : \@sheets;
    # The sheets go through files, so that neither side can wait for ever on a full pipe.
    my @files = map { _file_of(@$_) } @inputs;
    my @command = (@$command, map { $_->filename } @files);
    # Perl would give a command of one word to the shell.
    croak "'$command[0]' is not the name of a tool" if @command == 1 && $command[0] =~ m{[^\w./-]};
    open my $pipe, '-|', @command or croak "cannot run $command[0]: $!";
    my $output = do { local $/; <$pipe> };
    close $pipe;
    # Exit code 1 only reports findings.
    croak "$command[0] failed" unless $? == 0 || $? == 1 << 8;
    return decode('UTF-8', $output);
}

sub filter {
    my ($command, @sheets) = @_;
    return parse_hl(run_tool($command, @sheets));
}

1;

__END__

=head1 NAME

Halfloop - read and write HL, and run the halfloop tools

=head1 SYNOPSIS

    use Halfloop qw(filter run_tool parse_table);

    my @frame = filter(['extract-loops', 'frame.dxf']);
    my @holes = filter(['select-loops', 'role=hole'], @frame);
    print "$_->{loop} $_->{area}\n" for parse_table(run_tool(['measure-loops'], @holes));

    my @block = filter(['recognize-features', 'block.step']);
    my @lid = filter(['recognize-features', 'lid.step']);
    my @collisions = parse_table(run_tool(['collide-parts'], \@block, \@lid));

=head1 DATA

A sheet is C<< { attributes, loops } >> and a loop is C<< { id, attributes, edges } >>. An edge is
C<< { type, entity, xs, ys, xf, yf, attributes } >>, and an arc also has C<cx>, C<cy>, C<radius>, C<start> and
C<sweep>. Attributes are a hash. A feature that carries exact faces also has C<brep>, a list of lines to leave alone.

=head1 FUNCTIONS

Each dies if its input is broken or its tool fails. Commands are lists, and never pass through a shell.

=over

=item parse_hl($text), format_hl(@sheets)

Turn text into sheets, and back.

=item parse_table($text)

Gives a hash for each row of a tool's table. A cell holds its text as the drawing had it, without escapes.

=item run_tool(\@command, @sheets)

Runs a tool, on the sheets if any are given, and returns its output. For a tool that takes several files, such as
C<collide-parts> or C<compare-parts>, give a reference to a list of sheets for each file.

=item filter(\@command, @sheets)

The same, for a tool that writes HL: returns sheets.

=back

=cut
