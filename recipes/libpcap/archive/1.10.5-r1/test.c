/* Writes three packets to a file, and reads back the one that a filter picks. No interface is opened. */
#undef NDEBUG
#include <assert.h>
#include <pcap.h>

int main(void) {
  /* Ethernet, IPv4 and UDP headers. Byte 37 is the low one of the destination port. */
  unsigned char packet[42] = {[12] = 0x08, [14] = 0x45, [17] = 28, [23] = 17, [39] = 8};
  pcap_dumper_t *file = pcap_dump_open(pcap_open_dead(DLT_EN10MB, 65535), "three.pcap");
  assert(file);
  for (int port = 52; port <= 54; port++) {
    packet[37] = port;
    struct pcap_pkthdr header = {.ts.tv_sec = 1000 + port, .caplen = sizeof packet, .len = sizeof packet};
    pcap_dump((unsigned char *)file, &header, packet);
  }
  pcap_dump_close(file);

  char error[PCAP_ERRBUF_SIZE];
  pcap_t *capture = pcap_open_offline("three.pcap", error);
  struct bpf_program filter;
  assert(capture && pcap_compile(capture, &filter, "udp dst port 53", 1, PCAP_NETMASK_UNKNOWN) == 0);
  assert(pcap_setfilter(capture, &filter) == 0);
  struct pcap_pkthdr *header;
  const unsigned char *found;
  assert(pcap_next_ex(capture, &header, &found) == 1 && found[37] == 53 && header->ts.tv_sec == 1053);
  assert(pcap_next_ex(capture, &header, &found) == PCAP_ERROR_BREAK);
  return 0;
}
